package entry

import (
	"maps"

	"github.com/tenet/tenet/core"
)

// offsets is first + k*stride for any k. With a stride of 0 it is one offset.
type offsets struct {
	first, stride int64
	outer         int64 // the stride of the first index that was applied
}

// use is an access to size bytes. It is to a scalar unless typ is nil.
type use struct {
	offsets
	typ  *core.Type
	size int64
	read bool
}

// target is places in the objects of a site.
type target struct {
	*site
	offsets
}

type targets map[target]bool

// mostOffsets is how many a pointer may have into one site before they become a stride, which ends p = p + 1.
const mostOffsets = 16

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

func modulo(a, m int64) int64 { return (a%m + m) % m }

// plus moves by a constant. A whole number of strides changes nothing.
func (o offsets) plus(bytes int64) offsets {
	if o.stride == 0 || bytes%o.stride != 0 {
		o.first += bytes
	}
	return o
}

// indexed moves by any multiple of a stride.
func (o offsets) indexed(stride int64) offsets {
	if o.stride = gcd(o.stride, stride); o.outer == 0 {
		o.outer = o.stride
	}
	return o
}

// distances returns the numbers below size that may lead from o to p, and whether they are few enough to list.
func (o offsets) distances(p offsets, size int64) (all []int64, few bool) {
	const most = 64
	gap, stride := p.first-o.first, gcd(o.stride, p.stride)
	if stride == 0 {
		if 0 <= gap && gap < size {
			all = append(all, gap)
		}
		return all, true
	}
	for d := modulo(gap, stride); d < size && len(all) <= most; d += stride {
		all = append(all, d)
	}
	return all, len(all) <= most
}

func (o offsets) meets(p offsets) bool {
	same, _ := o.distances(p, 1)
	return len(same) > 0
}

func (ts targets) moved(move func(offsets) offsets) targets {
	result := make(targets, len(ts))
	for t := range ts {
		result[target{t.site, move(t.offsets)}] = true
	}
	return result
}

func (ts targets) plus(bytes int64) targets {
	return ts.moved(func(o offsets) offsets { return o.plus(bytes) })
}

func (ts targets) indexed(stride int64) targets {
	return ts.moved(func(o offsets) offsets { return o.indexed(stride) })
}

func union(a, b targets) targets {
	if len(a) == 0 {
		return b
	}
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}
