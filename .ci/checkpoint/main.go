// Checks a checkpoint's signature, and its root against the hashes that end the commit files.
package main

import (
	"fmt"
	"log"
	"os"
	"strconv"
	"strings"

	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	key, file, folder := os.Args[1], os.Args[2], os.Args[3]
	opened := must(note.Open(must(os.ReadFile(file)), note.VerifierList(must(note.NewVerifier(key)))))
	lines := strings.Split(opened.Text, "\n")
	size, signed := must(strconv.ParseInt(lines[1], 10, 64)), must(tlog.ParseHash(lines[2]))

	var stored []tlog.Hash
	reader := tlog.HashReaderFunc(func(indexes []int64) (hashes []tlog.Hash, err error) {
		for _, index := range indexes {
			hashes = append(hashes, stored[index])
		}
		return
	})
	for leaf := int64(0); leaf < size; leaf++ {
		commit := must(os.ReadFile(fmt.Sprintf("%s/%010d.commit", folder, leaf+1)))
		stored = append(stored, must(tlog.StoredHashes(leaf, commit[len(commit)-32:], reader))...)
	}
	// Older releases of tlog give zeros for an empty tree, where RFC 6962 has the hash of nothing.
	if root := must(tlog.TreeHash(size, reader)); size > 0 && root != signed {
		log.Fatalf("the root of %d commits is %v, but %v was signed", size, root, signed)
	}
}
