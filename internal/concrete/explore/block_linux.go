package explore

import (
	"syscall"
	"unsafe"
)

const (
	hugePage      = 2 << 20
	populateWrite = 23 // MADV_POPULATE_WRITE, which older kernels refuse
)

// mapWords maps n words or a few more, in huge pages if they fill one: random
// probes would otherwise miss the TLB every time. It returns no block if it cannot.
func mapWords(n int) Block {
	size, slack := 8*n, 0
	if size >= hugePage {
		size, slack = (size+hugePage-1)/hugePage*hugePage, hugePage
	}
	const access, kind = syscall.PROT_READ | syscall.PROT_WRITE, syscall.MAP_ANON | syscall.MAP_PRIVATE
	mapped, err := syscall.Mmap(-1, 0, size+slack, access, kind)
	if err != nil {
		return Block{}
	}
	aligned := mapped
	if slack > 0 {
		aligned = mapped[-uintptr(unsafe.Pointer(&mapped[0]))%hugePage:][:size]
		_ = syscall.Madvise(aligned, syscall.MADV_HUGEPAGE) // only a hint
	}
	_ = syscall.Madvise(aligned, populateWrite) // one call instead of two faults a page
	return Block{unsafe.Slice((*uint64)(unsafe.Pointer(&aligned[0])), size/8), mapped}
}

func unmap(mapped []byte) { _ = syscall.Munmap(mapped) } // fails only on what Mmap did not return

// scattered returns n zero values on the Go heap, in huge pages if it can, for a table that is probed at random.
func scattered[T any](n int) []T {
	values := make([]T, n)
	if size := n * int(unsafe.Sizeof(values[0])); size >= 2*hugePage {
		bytes := unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size)
		bytes = bytes[-uintptr(unsafe.Pointer(&bytes[0]))%hugePage:]
		_ = syscall.Madvise(bytes[:len(bytes)/hugePage*hugePage], syscall.MADV_HUGEPAGE) // only a hint
	}
	return values
}
