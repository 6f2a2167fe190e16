package machine

// Under Variant.TagsThreads, a Thread value says in its top bits where it came from, so that
// a driver can see whether a program tells a thread's own name from the handle that its starter got.
const (
	tagShift  = 48
	NameTag   = 0x7e1f // from Self
	HandleTag = 0x7e2f // from Spawn
)

// ThreadTag returns NameTag or HandleTag, of a Thread value that has one.
func ThreadTag(v Value) int64 { return v.N >> tagShift }

// ThreadValue returns the value of Self or Spawn for a thread.
func (m *Machine) ThreadValue(id int, tag int64) Value {
	if !m.TagsThreads {
		tag = 0
	}
	return Value{N: tag<<tagShift + int64(id) + 1}
}

// ThreadOf returns the thread that a Thread value stands for, or -1.
func ThreadOf(v Value) int { return int(v.N&(1<<tagShift-1)) - 1 }

// mention returns a bit for the thread whose own name v may be.
func mention(v Value) uint64 {
	if id := ThreadOf(v); v.N>>tagShift == NameTag && id >= 0 {
		return 1 << id
	}
	return 0
}
