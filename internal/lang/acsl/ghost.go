package acsl

import (
	"slices"

	"github.com/tenet/tenet/core"
	"github.com/tenet/tenet/internal/base/source"
	"github.com/tenet/tenet/internal/contract/spec"
	"github.com/tenet/tenet/internal/lang/c/pp"
)

// Ghost code is C inside an annotation. Prepare takes it out of its comment, so that the host reads it as
// any other code, and remembers where it stood. A proof is then about the program with its ghosts, which is
// worth something only if they cannot change what the rest does. CheckGhosts sees to that (interfere.go).

// Prepare returns tokens with ghost code as part of the program.
func (r *Reader) Prepare(tokens []pp.Token) ([]pp.Token, error) {
	kept := make([]pp.Token, 0, len(tokens))
	for i := 0; i < len(tokens); i++ {
		if tokens[i].Kind != pp.AnnotationBegin {
			kept = append(kept, tokens[i])
			continue
		}
		end, err := endOfAnnotation(tokens, i)
		if err != nil {
			return nil, err
		}
		if !tokens[i+1].Is("ghost") {
			kept = append(kept, r.withoutQualifiers(tokens[i:end+1])...)
		} else {
			r.Spec.Ghosts = append(r.Spec.Ghosts, spec.Extent{From: tokens[i].Pos, To: tokens[end].Pos})
			if kept, err = splice(kept, r.withoutQualifiers(tokens[i+2:end]), &tokens[end+1]); err != nil {
				return nil, err
			}
		}
		i = end
	}
	return kept, nil
}

// endOfAnnotation returns the index of the token that closes the annotation at a token.
func endOfAnnotation(tokens []pp.Token, begin int) (int, error) {
	var open []*pp.Token
	for i := begin; tokens[i].Kind != pp.EOF; i++ {
		switch t := &tokens[i]; nesting(t) {
		case 1:
			open = append(open, t)
		case -1:
			last := open[len(open)-1]
			switch isComment := last.Kind == pp.AnnotationBegin; {
			case isComment && t.Kind != pp.AnnotationEnd:
				return 0, source.Errorf(t.Pos, "this '%s' closes nothing", t.Text)
			case !isComment && t.Kind == pp.AnnotationEnd:
				return 0, source.Errorf(last.Pos, "this '%s' is never closed", last.Text)
			}
			if open = open[:len(open)-1]; len(open) == 0 {
				return i, nil
			}
		}
	}
	return 0, source.Errorf(open[len(open)-1].Pos, "this '%s' is never closed", open[len(open)-1].Text)
}

// withoutQualifiers drops each \ghost, and remembers the pointer that it declares to point to ghost memory.
func (r *Reader) withoutQualifiers(tokens []pp.Token) (kept []pp.Token) {
	for i, t := range tokens {
		if !t.Is(`\ghost`) {
			kept = append(kept, t)
			continue
		}
		ends := func(t pp.Token) bool { return t.Is(",") || t.Is(";") || t.Is(")") || t.Is("=") || t.Is("[") }
		if end := slices.IndexFunc(tokens[i:], ends); end > 0 {
			r.ghostPointers[tokens[i+end-1].Pos] = true
		}
	}
	return kept
}

// splice appends ghost code to the tokens before it. It refuses what would make the code around it parse differently.
func splice(before, ghost []pp.Token, after *pp.Token) ([]pp.Token, error) {
	if len(ghost) == 0 {
		return before, nil
	}
	first, last, previous := &ghost[0], &ghost[len(ghost)-1], lastOfCode(before)
	if first.Is("(") && last.Is(")") && len(before) > 1 && before[len(before)-1].Is(")") {
		return moreArguments(before, ghost), nil
	}
	isBody := previous != nil && (previous.Is(")") || previous.Is("else") || previous.Is("do"))
	switch {
	case isBody || after.Is("else"):
		return nil, source.Errorf(first.Pos, "ghost code here would change how the statements nest; put them in braces")
	case !last.Is(";") && !last.Is("}") && !last.Is(":") && last.Kind != pp.AnnotationEnd:
		return nil, source.Errorf(last.Pos, "expected ';' after '%s', at the end of the ghost code", last.Text)
	}
	if !last.Is(";") && !last.Is("}") { // so that it cannot take the next statement for its own
		end := *last
		end.Kind, end.Text = pp.Punct, ";"
		ghost = append(ghost, end)
	}
	return append(before, ghost...), nil
}

// lastOfCode returns the last token that is in no annotation, or nil.
func lastOfCode(tokens []pp.Token) *pp.Token {
	inside := false
	for i := len(tokens) - 1; i >= 0; i-- {
		switch t := &tokens[i]; {
		case t.Kind == pp.AnnotationEnd || t.Kind == pp.AnnotationBegin:
			inside = t.Kind == pp.AnnotationEnd
		case !inside:
			return t
		}
	}
	return nil
}

// moreArguments joins a list of ghost parameters or arguments to the list that ends before it.
func moreArguments(before, ghost []pp.Token) []pp.Token {
	closer := before[len(before)-1]
	before = before[:len(before)-1]
	if n := len(before); n > 1 && before[n-1].Is("void") && before[n-2].Is("(") {
		before = before[:n-1]
	}
	if !before[len(before)-1].Is("(") {
		comma := closer
		comma.Text = ","
		before = append(before, comma)
	}
	return append(append(before, ghost[1:len(ghost)-1]...), closer)
}

// KeepAssertions returns tokens with no annotations but assertions and declarations of the logic.
// It also returns the position of the first that it drops, if it drops any.
func KeepAssertions(tokens []pp.Token) (kept []pp.Token, dropped *core.Pos, err error) {
	for i := 0; i < len(tokens); i++ {
		if tokens[i].Kind != pp.AnnotationBegin {
			kept = append(kept, tokens[i])
			continue
		}
		end, err := endOfAnnotation(tokens, i)
		if err != nil {
			return nil, nil, err
		}
		word, next := &tokens[i+1], &tokens[min(i+2, end)]
		isClause := func(t *pp.Token) bool { return t.Is("loop") || t.IsOneOf(contractWords...) }
		switch {
		case word.Is("assert") || word.Is("check") && !isClause(next) || word.IsOneOf(declarationWords...):
			kept = append(kept, tokens[i:end+1]...)
		case dropped == nil && (isClause(word) || word.IsOneOf("ghost", "check", "admit", "for")):
			dropped = &word.Pos
		}
		i = end
	}
	return kept, dropped, nil
}
