package tenet

import (
	"github.com/tenet/tenet/internal/lang/c"
	"github.com/tenet/tenet/internal/lang/c/pp"
	"github.com/tenet/tenet/internal/lang/policy"
	"github.com/tenet/tenet/internal/lang/preset"
)

// loadC lowers p.main as C, C++ or CinK. With annotations it reads ACSL comments too.
func (p *Program) loadC(annotations bool) error {
	unit, err := p.readC(annotations, false)
	if err != nil && !annotations && p.onlyProvable(err) {
		return nil
	}
	if err != nil {
		return err
	}
	p.plain, p.checked, p.scope, p.assertion = unit.Program, unit.Program, unit, unit.Atom
	if annotations {
		p.assertion = unit.Assertion
	} else {
		p.addAssertions()
	}
	return nil
}

func (p *Program) readC(annotations, testAssertions bool) (*c.Unit, error) {
	o := p.options
	options := c.Options{
		Options: pp.Options{
			Dialect: map[string]pp.Dialect{"cpp": pp.CPlusPlus, "cink": pp.CinK}[o.Language],
			ILP32:   o.DataModel == "ILP32", Defines: o.Defines, IncludeDirs: o.Includes, Annotations: annotations,
		},
		Entry:          o.Entry,
		TestAssertions: testAssertions,
		Unbounded:      o.Ints == "unbounded" || o.Ints == "" && o.Language == "cink",
	}
	rules, err := p.readPolicy()
	if err != nil {
		return nil, err
	}
	options.Watched = rules.Watched()
	unit, err := c.Load(p.files, p.main, options)
	if err != nil {
		return nil, err
	}
	if err := preset.Globals(unit.Program, o.Set); err != nil {
		return nil, err
	}
	if o.Policy != "" {
		if err := rules.Weave(unit.Program, options); err != nil {
			return nil, err
		}
	}
	return unit, unit.Program.Validate()
}

// readPolicy returns an empty policy if none is asked for.
func (p *Program) readPolicy() (*policy.Policy, error) {
	if p.options.Policy == "" {
		return &policy.Policy{}, nil
	}
	// NoDisk restrains the text. It is the caller who names the policy.
	restrained := p.files.NoDisk
	p.files.NoDisk = false
	file, err := p.files.Read(p.options.Policy)
	p.files.NoDisk = restrained
	if err != nil {
		return nil, err
	}
	return policy.Parse(file)
}
