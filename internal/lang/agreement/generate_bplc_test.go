package agreement_test

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"strings"
)

// The BPLC generator makes each term together with its meaning, taken straight
// from the library's rules: an environment that is passed to callees, and values
// that carry their type. That checks the lowering, which all the engines share.

type (
	environment map[string]*any // to a *big.Rat, a bool or a procedure
	procedure   func(env environment, arg any, out *strings.Builder)
	stop        int // an exit status, which unwinds by panic

	expression struct {
		text string
		eval func(environment) any
	}
	command struct {
		text string
		run  func(environment, *strings.Builder)
	}
)

func (env environment) with(name string, value any) environment {
	env = maps.Clone(env)
	env[name] = &value
	return env
}

// as returns v, and faults if it has another type.
func as[T any](v any) T {
	typed, ok := v.(T)
	if !ok {
		panic(stop(faultStatus))
	}
	return typed
}

type bplcGenerator struct{ *rand.Rand }

// generateBPLC returns a program that terminates, and its outcome. The variable
// "any" is given numbers and Booleans, and "fuel" bounds loops and recursion.
func generateBPLC(r *rand.Rand) (text string, want outcome) {
	g := bplcGenerator{r}
	env := environment{}.with("fuel", big.NewRat(12, 1)).with("any", new(big.Rat))
	decs := "ref(idn('fuel), rat(12)), ref(idn('any), rat(0))"
	for _, name := range []string{"x", "y", "is"} {
		env, decs = env.with(name, big.NewRat(1, 2)), decs+", ref(idn('"+name+"), rat(1/2))"
	}
	for _, name := range []string{"p", "def"} {
		dec, p := g.procedure(name, 3)
		env, decs = env.with(name, p), decs+",\n"+dec
	}
	main := sequence(g.command(3), g.command(3), g.command(2))
	var out strings.Builder
	defer func() {
		if failure := recover(); failure != nil {
			want.exit = int(failure.(stop))
		}
		want.stdout = out.String()
	}()
	// The first, idle branch tells the front end that "any" has both types.
	text = fmt.Sprintf("run(seq(if(boo(false), assign(idn('any), boo(true)), nop), %s),\ndec(%s))", main.text, decs)
	main.run(env, &out)
	return text, want
}

func (g bplcGenerator) name() string { return pick(g.Rand, "x", "y", "is") }

func variable(name string) expression {
	return expression{"idn('" + name + ")", func(env environment) any { return *env[name] }}
}

func constant(n, d int64) expression {
	return expression{"rat(" + big.NewRat(n, d).RatString() + ")", func(environment) any { return big.NewRat(n, d) }}
}

func binary[T any](op string, x, y expression, apply func(x, y T) any) expression {
	return expression{op + "(" + x.text + ", " + y.text + ")", func(env environment) any { return apply(as[T](x.eval(env)), as[T](y.eval(env))) }}
}

func arithmetic(op string, x, y expression) expression {
	apply := map[string]func(z, x, y *big.Rat) *big.Rat{"add": (*big.Rat).Add, "sub": (*big.Rat).Sub, "mul": (*big.Rat).Mul, "div": (*big.Rat).Quo}[op]
	return binary(op, x, y, func(x, y *big.Rat) any {
		if op == "div" && y.Sign() == 0 {
			panic(stop(faultStatus))
		}
		return apply(new(big.Rat), x, y)
	})
}

func comparison(op string, x, y expression) expression {
	return binary(op, x, y, func(x, y *big.Rat) any {
		c := x.Cmp(y)
		return map[string]bool{"lt": c < 0, "le": c <= 0, "eq": c == 0, "ge": c >= 0, "gt": c > 0}[op]
	})
}

func (g bplcGenerator) number(depth int) expression {
	switch n := g.IntN(40); {
	case n == 0:
		return arithmetic("add", variable("any"), constant(0, 1))
	case n < 10:
		return constant(g.Int64N(9)-3, pick[int64](g.Rand, 1, 1, 3))
	case depth == 0 || n < 22:
		return variable(g.name())
	}
	return arithmetic(pick(g.Rand, "add", "sub", "sub", "mul", "div"), g.number(depth-1), g.number(depth-1))
}

func (g bplcGenerator) condition(depth int) expression {
	switch n := g.IntN(6); {
	case depth == 0 || n < 3:
		return comparison(pick(g.Rand, "lt", "le", "eq", "ge", "gt"), g.number(1), g.number(1))
	case n == 3:
		x := g.condition(depth - 1)
		return expression{"neg(" + x.text + ")", func(env environment) any { return !as[bool](x.eval(env)) }}
	case n == 4:
		return binary("and", g.condition(depth-1), g.condition(depth-1), func(x, y bool) any { return x && y })
	}
	return binary("or", g.condition(depth-1), g.condition(depth-1), func(x, y bool) any { return x || y })
}

func assignment(name string, x expression) command {
	return command{"assign(idn('" + name + "), " + x.text + ")", func(env environment, _ *strings.Builder) { *env[name] = x.eval(env) }}
}

func sequence(first command, rest ...command) command {
	if len(rest) == 0 {
		return first
	}
	second := sequence(rest[0], rest[1:]...)
	return command{"seq(" + first.text + ",\n" + second.text + ")", func(env environment, out *strings.Builder) {
		first.run(env, out)
		second.run(env, out)
	}}
}

func conditional(test expression, yes, no command) command {
	return command{"if(" + test.text + ", " + yes.text + ", " + no.text + ")", func(env environment, out *strings.Builder) {
		map[bool]command{true: yes, false: no}[as[bool](test.eval(env))].run(env, out)
	}}
}

var (
	nop     = command{"nop", func(environment, *strings.Builder) {}}
	hasFuel = comparison("gt", variable("fuel"), constant(0, 1))
	burn    = assignment("fuel", arithmetic("sub", variable("fuel"), constant(1, 1)))
)

func (g bplcGenerator) procedure(name string, depth int) (string, procedure) {
	param, body := g.name(), conditional(hasFuel, sequence(burn, g.command(depth), g.command(1)), nop)
	text := fmt.Sprintf("prc(idn('%s), par(idn('%s)), blk(%s))", name, param, body.text)
	return text, func(env environment, arg any, out *strings.Builder) { body.run(env.with(param, arg), out) }
}

func (g bplcGenerator) simple() command {
	switch n := g.IntN(40); {
	case n == 0:
		return command{"exit(rat(7))", func(environment, *strings.Builder) { panic(stop(7)) }}
	case n < 4:
		return assignment("any", pick(g.Rand, g.number(1), g.condition(0)))
	case n < 14:
		return assignment(g.name(), g.number(2))
	case n < 26:
		name, arg := pick(g.Rand, "p", "def"), g.number(1)
		return command{"cal(idn('" + name + "), " + arg.text + ")", func(env environment, out *strings.Builder) {
			as[procedure](*env[name])(env, arg.eval(env), out)
		}}
	}
	x := pick(g.Rand, g.number(2), g.number(0), g.condition(2), variable("any"))
	return command{"print(" + x.text + ")", func(env environment, out *strings.Builder) {
		fmt.Fprintln(out, strings.TrimSuffix(fmt.Sprint(x.eval(env)), "/1"))
	}}
}

func (g bplcGenerator) command(depth int) command {
	if depth == 0 {
		return g.simple()
	}
	first, second := g.command(depth-1), g.command(depth-1)
	switch g.IntN(12) {
	case 0, 1:
		return conditional(g.condition(1), first, second)
	case 2:
		return command{"choice(" + first.text + ", " + second.text + ")", first.run}
	case 3:
		test, body := binary("and", hasFuel, g.condition(0), func(x, y bool) any { return x && y }), sequence(burn, first)
		return command{"loop(" + test.text + ", " + body.text + ")", func(env environment, out *strings.Builder) {
			for as[bool](test.eval(env)) {
				body.run(env, out)
			}
		}}
	case 4, 5:
		name, x, body := g.name(), g.number(1), sequence(first, second)
		return command{fmt.Sprintf("blk(ref(idn('%s), %s), %s)", name, x.text, body.text), func(env environment, out *strings.Builder) {
			body.run(env.with(name, x.eval(env)), out)
		}}
	case 6:
		dec, p := g.procedure("p", 0)
		return command{"blk(" + dec + ", " + first.text + ")", func(env environment, out *strings.Builder) { first.run(env.with("p", p), out) }}
	}
	return sequence(first, second)
}
