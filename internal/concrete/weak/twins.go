package weak

import "github.com/tenet/tenet/internal/flow"

// Two threads are twins if one thread starts them in the same state, one straight after the other, and neither can
// tell which it is. If they trade places in an execution, that is another with the same faults. So it is enough to
// search those in which the elder is the first to make an atomic store, which leaves out up to n! of n twins' orders.
//
// The thread that joins them could tell them apart, since it waits for one before the other. So this is assumed
// only while that thread does nothing but join until it is alone, and only if it has been seen to get past every join.

// hasTwins reports whether twins may still be taken to trade places.
func (s *search) hasTwins() bool { return s.blanks && !s.everyOrder && s.usage.strangers.party() == 0 }

// adopt makes a new thread the twin of the last one, if it is.
func (w *world) adopt(child *thread, anonymous bool) {
	parent := w.self()
	if !anonymous || !w.hasTwins() {
		parent.youngest = nil
		return
	}
	elder := parent.youngest
	if child.hasElder = elder != nil && elder.thread+1 == child.at.thread &&
		elder.text == child.at.text; child.hasElder {
		w.usage.twins.Store(true)
	}
	parent.youngest = child.at
}

// shows comes before whatever a thread does that another could depend on, or it on another.
func (w *world) shows() {
	t := w.self()
	if t.youngest = nil; t.blind {
		w.tellsApart()
	}
}

func (w *world) tellsApart() {
	if w.usage.twins.Load() {
		w.usage.learn(&w.usage.strangers, 0)
	}
}

// keepsTurn reports whether the thread's stores come after one of its elder twin's, and notes that it has made one.
func (w *world) keepsTurn() bool {
	if w.self().hasElder {
		if !w.threads[w.me-1].hasStored {
			return false
		}
		w.self().hasElder = false
	}
	w.self().hasStored = true
	return true
}

// tidyTwins forgets that a thread has stored once no twin waits for that.
func (w *world) tidyTwins() {
	for id := range w.threads {
		mayHaveTwin := id+1 < len(w.threads) && w.threads[id+1].hasElder
		for parent := 0; id+1 == len(w.threads) && parent < id; parent++ {
			mayHaveTwin = mayHaveTwin || w.threads[parent].youngest != nil
		}
		w.threads[id].hasStored = w.threads[id].hasStored && mayHaveTwin
	}
}

// confirmTwins follows a complete sweep. It gives up the twins if some join has never been passed.
func (s *search) confirmTwins() {
	for id := 0; id < s.locals.count && s.usage.twins.Load(); id++ {
		if o := s.locals.at(id).first.Load(); o != nil && o.kind == opFinished && o.after(1) == nil {
			s.usage.learn(&s.usage.strangers, 0)
		}
	}
}

// isAnonymous reports whether a thread that starts in a function never asks which it is.
func (a *automaton) isAnonymous(f *flow.Func) bool {
	anonymous, known := a.anonymous[f]
	if known {
		return anonymous
	}
	var look func(flow.Expr)
	look = func(x flow.Expr) {
		_, self := x.(*flow.Self)
		anonymous = anonymous && !self
		flow.Parts(x, look)
	}
	anonymous = true
	seen := map[*flow.Func]bool{f: true}
	for work := []*flow.Func{f}; len(work) > 0 && anonymous; work = work[1:] {
		for e := range work[0].Edges() {
			flow.Operands(e.Op, look)
			if call, ok := e.Op.(*flow.Call); ok && !seen[call.Func] {
				seen[call.Func], work = true, append(work, call.Func)
			}
		}
	}
	a.anonymous[f] = anonymous
	return anonymous
}
