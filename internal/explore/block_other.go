//go:build !linux

package explore

// Elsewhere every block is on the Go heap.

func mapWords(int) block { return block{} }

func unmap([]byte) {}
