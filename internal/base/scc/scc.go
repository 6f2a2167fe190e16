// Package scc finds strongly connected components.
package scc

import "slices"

// Each finds the components reachable from roots, by
// Tarjan's algorithm, and yields each after all that it leads to.
func Each[T comparable](roots []T, successors func(T) []T, yield func(members []T, cyclic bool)) {
	const done = int(^uint(0) >> 1)
	low := map[T]int{}
	var stack []T
	var visit func(T)
	visit = func(v T) {
		depth, next := len(stack), successors(v)
		low[v], stack = depth, append(stack, v)
		for _, w := range next {
			if _, seen := low[w]; !seen {
				visit(w)
			}
			low[v] = min(low[v], low[w])
		}
		if low[v] < depth {
			return
		}
		members := slices.Clone(stack[depth:])
		stack = stack[:depth]
		for _, m := range members {
			low[m] = done
		}
		yield(members, len(members) > 1 || slices.Contains(next, v))
	}
	for _, root := range roots {
		if _, seen := low[root]; !seen {
			visit(root)
		}
	}
}
