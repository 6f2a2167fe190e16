package c

import (
	"slices"

	"github.com/tenet/tenet/core"
)

// unify extends found so that a pattern becomes t, as far as their shapes say. Converting the arguments checks the rest.
func (p *parser) unify(pattern, t *ctype, found []*argument) bool {
	switch {
	case pattern.kind == kindParam:
		return settle(found, pattern.index, argument{t: t.withConst(t.isConst() && !pattern.constant)})
	case pattern.kind == kindDependent && pattern.template == nil:
		return true
	case pattern.kind == kindDependent:
		if t.kind == kindRecord && t.rec.template == pattern.template {
			return p.unifyAll(pattern.args, t.rec.args, found)
		}
		return t.kind == kindRecord && p.isComplete(t) && slices.ContainsFunc(t.rec.bases(), func(base *field) bool { return p.unify(pattern, base.t, found) })
	case pattern.kind != t.kind:
		return false
	case pattern.kind == kindArray && pattern.args != nil:
		length := core.Int(t.length)
		return t.length >= 0 && p.unifyAll(pattern.args, []argument{{t: p.size, value: &length}}, found) && p.unify(pattern.elem, t.elem, found)
	case pattern.kind == kindMember && !p.unify(pattern.args[0].t, t.rec.t, found):
		return false
	case pattern.kind == kindFunc && !p.unifyAll(parameterTypes(pattern), parameterTypes(t), found):
		return false
	case pattern.elem != nil && pattern.kind != kindEnum:
		return p.unify(pattern.elem, t.elem, found)
	}
	return alike(pattern, t)
}

func parameterTypes(f *ctype) []argument {
	args := make([]argument, len(f.params))
	for i, param := range f.params {
		args[i] = argument{t: param.t.plain(), expands: param.inPack && param.t.isPattern()}
	}
	return args
}

func settle(found []*argument, index int, arg argument) bool {
	if found[index] == nil {
		found[index] = &arg
	}
	return keyOf([]argument{*found[index]}) == keyOf([]argument{arg})
}

func (p *parser) unifyAll(patterns, args []argument, found []*argument) bool {
	one := func(pattern, arg argument, found []*argument) bool {
		switch {
		case pattern.dependent:
			return arg.value != nil && (pattern.t.kind != kindParam || settle(found, pattern.t.index, arg))
		case pattern.value != nil || arg.value != nil:
			return pattern.value != nil && arg.value != nil && *pattern.value == *arg.value
		}
		return p.unify(pattern.t, arg.t, found)
	}
	for i, pattern := range patterns {
		if pattern.expands {
			rest := args[min(i, len(args)):]
			return deducePack(pattern.t, len(rest), found, func(j int, each []*argument) bool { return one(pattern, rest[j], each) })
		}
		if i >= len(args) || !one(pattern, args[i], found) {
			return false
		}
	}
	return true
}

// packOf returns the index of the pack that a pattern expands, or -1.
func packOf(t *ctype) int {
	if t == nil {
		return -1
	}
	if t.kind == kindParam && t.pack {
		return t.index
	}
	index := packOf(t.elem)
	for _, arg := range t.args {
		index = max(index, packOf(arg.t))
	}
	return index
}

// deducePack deduces one element of a pack from each of count things.
func deducePack(pattern *ctype, count int, found []*argument, deduce func(int, []*argument) bool) bool {
	index := packOf(pattern)
	if index < 0 || found[index] != nil {
		return true
	}
	var pack argument
	for j := range count {
		if found[index] = nil; !deduce(j, found) || found[index] == nil {
			return false
		}
		pack.pack = append(pack.pack, *found[index])
	}
	found[index] = &pack
	return true
}

// deduceArgument deduces from the argument of a call, or the initialiser of an auto variable.
func (p *parser) deduceArgument(pattern *ctype, o operand, found []*argument) bool {
	t := o.t
	if o.overloads != nil && o.value == nil {
		f := p.functionFor(o, nil)
		if f == nil {
			return true
		}
		if t = p.signature(f); f.owner != nil {
			t = p.memberOf(f.owner.t, t)
		} else if o.t.kind == kindPointer {
			t = p.pointerTo(t)
		}
	}
	switch referred := pattern.referent(); {
	case o.isList:
		if referred.template == nil || referred.template.name != "initializer_list" {
			return true
		}
		return !slices.ContainsFunc(o.list, func(item operand) bool { return !p.deduceArgument(referred.args[0].t, item, found) })
	case !pattern.isReference():
		return p.unify(pattern.plain(), p.decayed(t), found)
	case pattern.kind == kindMoveRef && referred.kind == kindParam && !referred.constant && (o.isLvalue() || t.kind == kindFunc):
		return p.unify(referred, p.referenceTo(t, kindRef), found)
	default:
		return p.unify(referred, t, found)
	}
}

// deduceCall returns the instance of a function template for a call, or nil.
func (p *parser) deduceCall(f *function, explicit []argument, args []operand) *function {
	given, fits := spread(f.template, explicit)
	found := slices.Clone(given)
	for i, param := range f.t.params {
		rest := args[min(i, len(args)):]
		switch {
		case param.inPack:
			fits = fits && deducePack(param.t, len(rest), found, func(j int, each []*argument) bool { return p.deduceArgument(param.t, rest[j], each) })
		case len(rest) == 0:
			fits = fits && param.fallback != 0
		case isOpen(param.t, given):
			fits = fits && p.deduceArgument(param.t, rest[0], found)
		}
	}
	if !fits {
		return nil
	}
	return p.instantiate(f, found)
}

// isOpen reports whether a pattern has a parameter that was not given.
func isOpen(t *ctype, given []*argument) bool {
	return t != nil && (t.kind == kindParam && given[t.index] == nil || isOpen(t.elem, given) ||
		slices.ContainsFunc(t.args, func(a argument) bool { return isOpen(a.t, given) }) ||
		slices.ContainsFunc(t.params, func(x parameter) bool { return isOpen(x.t, given) }))
}

// deduceAddress returns the instance whose address is taken, perhaps for a pointer of type t, or nil.
func (p *parser) deduceAddress(f *function, explicit []argument, t *ctype) *function {
	found, fits := spread(f.template, explicit)
	if t != nil && t.elem != nil && t.elem.kind == kindFunc && isOpen(f.t, found) {
		fits = fits && p.unify(f.t, t.elem, found)
	}
	if !fits {
		return nil
	}
	return p.instantiate(f, found)
}

// deduceConversion returns the instance of a conversion function template that gives a t, or nil.
func (p *parser) deduceConversion(f *function, t *ctype) *function {
	found := make([]*argument, len(f.template.params))
	if !p.unify(f.t.elem.referent().plain(), t.referent().plain(), found) {
		return nil
	}
	return p.instantiate(f, found)
}

// instantiate reads a function template's declaration for some arguments. An error in that only rules it out.
func (p *parser) instantiate(f *function, found []*argument) (made *function) {
	if f.instances != nil {
		return f.instances(found)
	}
	g := f.template
	p.attempt(func() {
		s, _ := p.bindEach(g, found)
		if s == nil {
			return
		}
		var args []argument
		for _, arg := range found {
			if arg != nil {
				args = append(args, *arg)
			}
		}
		if made = g.functions[keyOf(args)]; made != nil {
			return
		}
		p.afresh(g.at, s, func() {
			made = new(*f)
			if made.scope = s; f.owner != nil && f.owner.closure {
				made.t = p.lambdaSignature()
			} else if f.name == guideName {
				made.t = p.functionSuffix(p.auto)
			} else {
				specs := p.specifiers(true)
				d := p.declared(specs)
				if made.t = d.t; d.qualifier != nil {
					made.scope = inside(d.qualifier, s)
				}
			}
			made.template, made.from, g.functions[keyOf(args)] = nil, f, made
		})
	})
	if made != nil && made.template != nil {
		return nil
	}
	return made
}

// deduced replaces the auto in t by what the initialiser says.
func (p *parser) deduced(t *ctype, args []operand, at core.Pos) *ctype {
	switch {
	case !t.contains(kindAuto):
		return t
	case t.template != nil:
		return p.deduceClass(t, args, at)
	case len(args) == 1 && t.name == exactAuto:
		return p.declaredType(args[0])
	case len(args) == 1 && t.name == wholeAuto && args[0].t.kind == kindArray:
		return args[0].t.withConst(t.constant)
	case len(args) == 1 && args[0].isList && len(args[0].list) == 1:
		args = args[0].list
	}
	if len(args) != 1 || args[0].isList {
		p.fail(at, "auto needs one value to take its type from")
	}
	var replace func(t, with *ctype) *ctype
	replace = func(t, with *ctype) *ctype {
		switch {
		case t.kind == kindAuto:
			return with.withConst(t.constant || with.isConst())
		case t.isReference():
			return p.referenceTo(replace(t.elem, with), t.kind)
		}
		u := *t
		u.elem = replace(t.elem, with)
		return &u
	}
	found := make([]*argument, 1)
	if !p.deduceArgument(replace(t, &ctype{kind: kindParam}), args[0], found) || found[0] == nil {
		p.fail(at, "'%s' does not fit a value of type '%s'", t, args[0].t)
	}
	return replace(t, found[0].t)
}
