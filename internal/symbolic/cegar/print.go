package cegar

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tenet/tenet/internal/symbolic/clause"
	"github.com/tenet/tenet/internal/symbolic/smt"
)

// printer writes a Boolean program for a reader.
type printer struct {
	*boolean
	places []*clause.Pred // in the source's order; the first is nil, for the start
	cases  map[*statement]*cases
}

// cases is a statement's constraints, sorted by what they say.
type cases struct {
	blocked [][]literal             // values before it with which it cannot be taken
	gives   map[literal][][]literal // by a value after it, those before it that imply that
	others  [][]literal             // impossible values of which several come after it
}

func (b *boolean) printer() *printer {
	return &printer{boolean: b, places: inSourceOrder(b.system), cases: map[*statement]*cases{}}
}

// inSourceOrder puts each place after those that lead forward to it, and otherwise by its line.
// So an inlined call stands where it is made.
func inSourceOrder(system *clause.System) []*clause.Pred {
	position := func(p *clause.Pred) int {
		if p.Node == nil || p.Kind == clause.Summary {
			return 1<<30 + p.ID
		}
		return p.Node.ID
	}
	waits := map[*clause.Pred][]*clause.Pred{}
	for _, cl := range system.Clauses {
		from := origin(cl)
		if from == nil || cl.Head == nil {
			continue
		}
		if to := cl.Head.Pred; from.Func == to.Func && position(from) < position(to) {
			waits[cl.Head.Pred] = append(waits[cl.Head.Pred], from)
		}
	}
	function := func(p *clause.Pred) int {
		if p.Func == nil {
			return 0
		}
		return p.Func.ID
	}
	rest := slices.Clone(system.Preds)
	slices.SortStableFunc(rest, func(a, b *clause.Pred) int {
		return cmp.Or(function(a)-function(b), a.Pos.Line-b.Pos.Line, position(a)-position(b))
	})
	order, placed := []*clause.Pred{nil}, map[*clause.Pred]bool{}
	for len(rest) > 0 {
		i := slices.IndexFunc(rest, func(p *clause.Pred) bool {
			return !slices.ContainsFunc(waits[p], func(from *clause.Pred) bool { return !placed[from] })
		})
		order, placed[rest[i]] = append(order, rest[i]), true
		rest = slices.Delete(rest, i, i+1)
	}
	return order
}

// origin returns the place at which a block starts, or nil if it starts the program.
func origin(cl *clause.Clause) *clause.Pred {
	if len(cl.Body) == 0 || cl.Body[0].Pred.Kind == clause.Summary {
		return nil
	}
	return cl.Body[0].Pred
}

// leaving returns the statements of a place: those that fail, and then the others in the order of their targets.
func (p *printer) leaving(place *clause.Pred) []*statement {
	target := func(s *statement) int {
		if s.Head == nil {
			return 0
		}
		return slices.Index(p.places, s.Head.Pred)
	}
	all := slices.DeleteFunc(slices.Clone(p.statements), func(s *statement) bool { return origin(s.Clause) != place })
	slices.SortStableFunc(all, func(a, b *statement) int { return target(a) - target(b) })
	return all
}

func (p *printer) label(place *clause.Pred) string {
	switch {
	case place == nil:
		return "start"
	case place.Kind == clause.Entry && place.Func != nil:
		return place.Func.Name + "_entry"
	case place.Kind == clause.Summary && place.Func != nil:
		return place.Func.Name + "_summary"
	}
	return fmt.Sprintf("L%d", slices.Index(p.places, place)-1)
}

// String returns the Boolean program: its variables, then under each place the statements that leave it.
func (p *printer) String() string {
	const commentColumn = 44
	var out strings.Builder
	for i, predicate := range p.variables {
		fmt.Fprintf(&out, "decl b%d;  // %s\n", i, p.problem.Format(predicate))
	}
	for _, place := range p.places {
		fmt.Fprintf(&out, "\n%s:%s\n", p.label(place), p.heading(place))
		leaving := p.leaving(place)
		for _, s := range leaving {
			last := "error"
			if s.Head != nil {
				last = "goto " + p.label(s.Head.Pred)
			}
			text := strings.Join(append(p.effects(s), last), "; ") + ";"
			if source := p.source(s.Clause); source != skip {
				text = fmt.Sprintf("%-*s  // %s", commentColumn, text, source)
			}
			fmt.Fprintf(&out, "  | %s\n", text)
		}
		if len(leaving) == 0 {
			out.WriteString("  | end;\n")
		}
	}
	return out.String()
}

func (p *printer) heading(place *clause.Pred) string {
	if place == nil {
		return ""
	}
	var tracked []int
	for _, predicate := range p.predicates[place.ID] {
		tracked = append(tracked, p.variable(predicate))
	}
	slices.Sort(tracked)
	names := joined(tracked, ", ", func(i int) string { return fmt.Sprint("b", i) })
	where := fmt.Sprint("line ", place.Pos.Line)
	if line := p.line(place.Pos); line != "" {
		where += ": " + line
	}
	return fmt.Sprintf("  // tracks %s; %s", cmp.Or(names, "nothing"), where)
}

func joined[T any](items []T, separator string, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, separator)
}

// callName names the i-th premise of a clause, which is a call or another thread.
func callName(cl *clause.Clause, i int) string {
	if origin(cl) == nil {
		i++
	}
	return fmt.Sprint("c", i)
}

// text names a literal: b0 before a statement, b0' after it, and c1.b0 in its first call.
func (s *statement) text(l literal) string {
	name := fmt.Sprintf("b%d", l.variable)
	switch {
	case l.bank == 0:
		name += "'"
	case l.bank > 1 || origin(s.Clause) == nil:
		name = callName(s.Clause, l.bank-1) + "." + name
	}
	if !l.value {
		return "!" + name
	}
	return name
}

func (l literal) opposite() literal { return literal{l.bit, !l.value} }

// impossible returns all the valuations that a statement rules out, with none that another covers.
func (p *printer) impossible(s *statement) (cubes [][]literal) {
	for _, at := range s.bits {
		if value, ok := s.fixed[at]; ok {
			cubes = append(cubes, []literal{{at, !value}})
		} else if earlier, ok := s.same[at]; ok {
			cubes = append(cubes, []literal{earlier, {at, false}}, []literal{earlier.opposite(), {at, true}})
		}
	}
	cubes = append(cubes, p.constraints[s.Clause]...)
	slices.SortStableFunc(cubes, func(a, b []literal) int { return len(a) - len(b) })
	var kept [][]literal
	for _, cube := range cubes {
		if !slices.ContainsFunc(kept, func(known []literal) bool { return within(known, cube) }) {
			kept = append(kept, cube)
		}
	}
	return kept
}

func within(part, whole []literal) bool {
	return !slices.ContainsFunc(part, func(l literal) bool { return !slices.Contains(whole, l) })
}

func (p *printer) casesOf(s *statement) *cases {
	if p.cases[s] != nil {
		return p.cases[s]
	}
	sorted := &cases{gives: map[literal][][]literal{}}
	for _, cube := range p.impossible(s) {
		isAfter := func(l literal) bool { return l.bank == 0 }
		switch before := slices.DeleteFunc(slices.Clone(cube), isAfter); len(cube) - len(before) {
		case 0:
			sorted.blocked = append(sorted.blocked, cube)
		case 1:
			after := cube[slices.IndexFunc(cube, isAfter)].opposite()
			sorted.gives[after] = append(sorted.gives[after], before)
		default:
			sorted.others = append(sorted.others, cube)
		}
	}
	p.cases[s] = sorted
	return sorted
}

// keeps reports whether a statement leaves a variable as it is.
func (s *statement) keeps(after bit) bool {
	before := bit{after.variable, 1}
	return origin(s.Clause) != nil && s.meaning[before] == s.meaning[after]
}

// effects returns the commands of a statement, but for its last.
func (p *printer) effects(s *statement) (commands []string) {
	for i, app := range s.Body {
		if i > 0 || origin(s.Clause) == nil {
			commands = append(commands, fmt.Sprintf("use %s as %s", p.label(app.Pred), callName(s.Clause, i)))
		}
	}
	sorted := p.casesOf(s)
	deny := func(cube []literal) string {
		return cmp.Or(joined(cube, " || ", func(l literal) string { return s.text(l.opposite()) }), "false")
	}
	blocked := slices.Clone(sorted.blocked)
	var targets, values []string
	for _, at := range s.bits {
		if at.bank != 0 {
			continue
		}
		toTrue, toFalse := sorted.gives[literal{at, true}], sorted.gives[literal{at, false}]
		if blocked = withClashes(blocked, toTrue, toFalse); !s.keeps(at) {
			targets, values = append(targets, fmt.Sprint("b", at.variable)), append(values, s.choice(toTrue, toFalse))
		}
	}
	for _, cube := range blocked {
		commands = append(commands, "assume "+deny(cube))
	}
	text := ""
	if len(targets) > 0 {
		text = strings.Join(targets, ", ") + " := " + strings.Join(values, ", ")
	}
	for _, cube := range sorted.others {
		text = cmp.Or(text, skip) + " constrain (" + deny(cube) + ")"
	}
	if text != "" {
		commands = append(commands, text)
	}
	return commands
}

// withClashes adds to blocked the values that would make a variable both true and false.
func withClashes(blocked, toTrue, toFalse [][]literal) [][]literal {
	for _, a := range toTrue {
		for _, b := range toFalse {
			more := slices.DeleteFunc(slices.Clone(b), func(l literal) bool { return slices.Contains(a, l) })
			both := slices.Concat(a, more)
			exclusive := slices.ContainsFunc(a, func(l literal) bool { return slices.Contains(b, l.opposite()) })
			if !exclusive && !slices.ContainsFunc(blocked, func(known []literal) bool { return within(known, both) }) {
				blocked = append(blocked, both)
			}
		}
	}
	return blocked
}

// choice returns the value that is true in some cases, false in others, and otherwise either.
func (s *statement) choice(toTrue, toFalse [][]literal) string {
	condition := func(cubes [][]literal) string {
		return joined(cubes, " || ", func(cube []literal) string { return joined(cube, " && ", s.text) })
	}
	always := func(cubes [][]literal) bool { return len(cubes) > 0 && len(cubes[0]) == 0 }
	single := func(cubes [][]literal) bool { return len(cubes) == 1 && len(cubes[0]) == 1 }
	switch {
	case always(toTrue) || always(toFalse):
		return fmt.Sprint(always(toTrue))
	case single(toTrue) && single(toFalse) && toTrue[0][0] == toFalse[0][0].opposite():
		return condition(toTrue)
	}
	text := "*"
	if len(toFalse) > 0 {
		text = condition(toFalse) + " ? false : " + text
	}
	if len(toTrue) > 0 {
		text = condition(toTrue) + " ? true : " + text
	}
	return text
}

// complete asks the solver, as SLAM does, what each predicate before a statement says of its test and of the weakest
// precondition of each predicate after it. The search asks only what it needs, which leaves gaps that puzzle a reader.
func (b *boolean) complete() {
	const mostBits = 24 // of one statement; the queries grow with the square
	for _, s := range b.statements {
		if len(s.bits) > mostBits || b.task.Budget.Spent() {
			continue
		}
		var before, after []literal
		for _, at := range s.bits {
			if at.bank > 0 {
				before = append(before, literal{at, true}, literal{at, false})
			} else if _, copied := s.same[at]; !copied {
				after = append(after, literal{at, true}, literal{at, false})
			}
		}
		b.solver.Push()
		b.solver.Assert(b.guard(s.Clause))
		refuted := func(cube ...literal) bool { return b.refute(s, cube) }
		before = slices.DeleteFunc(before, func(l literal) bool { return refuted(l) })
		for _, then := range slices.DeleteFunc(after, func(l literal) bool { return refuted(l) }) {
			for _, l := range before {
				if !b.contradicts(s, l, then) {
					refuted(l, then)
				}
			}
		}
		b.solver.Pop()
	}
}

// contradicts reports whether a statement already rules out the opposite of a value after it, in a case that a value
// before it does not exclude. To rule out both would only say that those values before it never come together.
func (b *boolean) contradicts(s *statement, before, after literal) bool {
	return slices.ContainsFunc(b.constraints[s.Clause], func(cube []literal) bool {
		return slices.Contains(cube, after.opposite()) && !slices.Contains(cube, before.opposite())
	})
}

// refute reports whether the solver's assertions rule out some values of a statement's bits, and then notes that.
func (b *boolean) refute(s *statement, cube []literal) bool {
	var meanings []*smt.Term
	for _, l := range cube {
		meanings = append(meanings, b.literal(s.meaning[l.bit], l.value))
	}
	if b.solver.CheckOnly(meanings...) != smt.Unsat {
		return false
	}
	b.constraints[s.Clause] = append(b.constraints[s.Clause], cube)
	return true
}
