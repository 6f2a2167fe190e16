package explore

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/concrete/step"
)

func TestStoreReturnsEachStateOnce(t *testing.T) {
	s, random, seen := newStore(1, limit.None()), rand.New(rand.NewPCG(1, 2)), map[State]bool{}
	defer s.release()
	for range 400000 {
		state := State(random.IntN(300000))
		hash := hashOf(state)
		fresh := s.insert(&s.shards[s.shardOf(hash)], []uint64{hash, hash})
		if want := !seen[state]; want != (len(fresh) == 1) || want && stateOf(fresh[0]) != state {
			t.Fatalf("state %d, seen %v, gives %v", state, seen[state], fresh)
		}
		seen[state] = true
	}
}

func TestFoldingIsOneToOneAndIgnoresTrailingZeros(t *testing.T) {
	random, shared := rand.New(rand.NewPCG(3, 4)), newPairs()
	f, states := folder{pairs: shared}, map[[9]uint64]State{}
	for range 20000 {
		var words, back [9]uint64
		used := 1 + random.IntN(len(words))
		for i := range used {
			words[i] = random.Uint64() & (1<<40 | 1) & random.Uint64()
		}
		s := f.fold(words[:used])
		if known, ok := states[words]; ok && known != s || (&folder{pairs: shared}).fold(words[:]) != s {
			t.Fatalf("%x folds in two ways", words)
		}
		if f.unfold(s, back[:]); back != words {
			t.Fatalf("%x comes back as %x", words, back)
		}
		states[words] = s
	}
}

func TestStatesStayValidAsSlotsWiden(t *testing.T) {
	const slots = 40
	type snapshot struct {
		words    []uint64
		contents [slots]string
	}
	l, random := newLayout(), rand.New(rand.NewPCG(5, 6))
	l.cover(slots)
	group := &field{contents: []step.Write{{}}, slots: []step.Slot{0, 1, 2}}
	l.fields[0], l.fields[1], l.fields[2] = group, group, group
	history := []snapshot{{words: make([]uint64, 16)}}
	for i := range 3000 {
		next := history[len(history)-1]
		next.words = slices.Clone(next.words)
		w := step.Write{Slot: step.Slot(random.IntN(slots)), Content: strconv.Itoa(random.IntN(i + 1))}
		var flips mask
		l.change(&flips, w, random.IntN(2), next.words)
		flips.flip(next.words)
		next.contents[w.Slot] = w.Content
		history = append(history, next)
	}
	for i, s := range history {
		for slot, want := range s.contents {
			if got := l.content(step.Slot(slot), s.words).Content; got != want {
				t.Fatalf("slot %d of state %d is %q, not %q", slot, i, got, want)
			}
		}
	}
}

func TestPostponedStatesFoldAsOthersDo(t *testing.T) {
	random, shared := rand.New(rand.NewPCG(7, 8)), newPairs()
	batched, plain := folder{pairs: shared}, folder{pairs: shared}
	words, postponed := make([]uint64, 9), 0
	for range 400 {
		var got, want []State
		for range 50 {
			batched.unfold(plain.fold(words), words)
			words[random.IntN(len(words))] = random.Uint64() &^ foldedBit >> (32 * random.IntN(3))
			if random.IntN(20) == 0 {
				clear(words[1+random.IntN(4):])
			}
			got = batched.postpone(words, got)
			want = append(want, plain.fold(words))
		}
		postponed += len(batched.backlog.roots)
		if batched.settle(got); !slices.Equal(got, want) {
			t.Fatalf("got %x, want %x", got, want)
		}
	}
	if postponed == 0 {
		t.Error("the pairs never became many")
	}
}
