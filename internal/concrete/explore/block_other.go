//go:build !linux

package explore

// Elsewhere every block is on the Go heap.

func mapWords(int) Block { return Block{} }

func unmap([]byte) {}

func scattered[T any](n int) []T { return make([]T, n) }
