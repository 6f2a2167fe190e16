// Package crosscheck hunts for wrong answers. Its tests generate programs and
// compare the engines with the reference machine and with one another, break
// the verified examples, and feed in files as people save them.
//
// They run a quick seeded sample by default. For a campaign:
//
//	go test ./internal/crosscheck -programs 2000 -seed 7 -timeout 1h
package crosscheck
