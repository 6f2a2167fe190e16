package runtime

import (
	_ "embed"
	"fmt"
	"regexp"
	"strings"
	"sync"
)

//go:embed glue.ll
var glueText string

// Glue returns the part of the runtime that is IR, for a program that declares some symbols.
func Glue(pointerSize int64, declared []string) string {
	g := &glue{defined: map[string]bool{}}
	if pointerSize == 4 {
		g.WriteString("target datalayout = \"e-p:32:32\"\n")
	}
	g.WriteString(glueText)
	g.word = pointerSize
	for _, name := range declared {
		if match := fundamental().FindStringSubmatch(name); match != nil {
			g.fundamentalType(match[1], match[2])
		}
		if strings.HasPrefix(name, "_ZNSt12placeholders") && !g.defined[name] { // std::bind's _1, _2 and so on
			g.defined[name] = true
			g.printf("@%q = weak constant { i8 } zeroinitializer", name)
		}
	}
	for _, c := range exceptions {
		g.exception(c)
	}
	return g.String()
}

// fundamental matches the description of a built-in type or of a pointer to one, which the library holds.
var fundamental = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^_ZTI(PK?)?([a-z]|D[a-z])$`) })

type glue struct {
	strings.Builder
	word    int64
	defined map[string]bool
	nodes   int
}

func (g *glue) printf(format string, args ...any) { fmt.Fprintf(g, format+"\n", args...) }

// typeInfo describes a type, as the Itanium C++ ABI lays that out. Its kind is the class of the description.
func (g *glue) typeInfo(name, kind, fieldTypes, fields string) {
	if g.defined[name] {
		return
	}
	g.defined[name] = true
	g.printf(`@_ZTS%s = weak constant [%d x i8] c"%[1]s\00"`, name, len(name)+1)
	g.printf("@_ZTI%s = weak constant { ptr, ptr%s } "+
		"{ ptr getelementptr (ptr, ptr @_ZTVN10__cxxabiv1%d%sE, i32 2), ptr @_ZTS%[1]s%[5]s }",
		name, fieldTypes, len(kind), kind, fields)
}

func (g *glue) fundamentalType(pointer, name string) {
	g.typeInfo(name, "__fundamental_type_info", "", "")
	if pointer != "" {
		qualifiers := len(pointer) - len("P")
		g.typeInfo(
			pointer+name,
			"__pointer_type_info",
			", i32, ptr",
			fmt.Sprintf(", i32 %d, ptr @_ZTI%s", qualifiers, name),
		)
	}
}

// class is one of the standard exceptions.
type class struct {
	name, base string
	what       string   // its fixed text, or "" if each object holds one after its pointer to the table
	throwers   []string // the library's functions that throw it
}

var exceptions = []class{
	{"exception", "", "std::exception", nil},
	{"bad_exception", "exception", "std::bad_exception", nil},
	{"bad_alloc", "exception", "std::bad_alloc", []string{"_ZSt17__throw_bad_allocv"}},
	{"bad_array_new_length", "bad_alloc", "std::bad_array_new_length",
		[]string{"_ZSt28__throw_bad_array_new_lengthv", "__cxa_throw_bad_array_new_length"}},
	{"bad_cast", "exception", "std::bad_cast", []string{"_ZSt16__throw_bad_castv", "__cxa_bad_cast"}},
	{"bad_typeid", "exception", "std::bad_typeid", []string{"__cxa_bad_typeid"}},
	{"bad_function_call", "exception", "bad_function_call", []string{"_ZSt25__throw_bad_function_callv"}},
	{"bad_weak_ptr", "exception", "bad_weak_ptr", nil},
	{"logic_error", "exception", "", []string{"_ZSt19__throw_logic_errorPKc"}},
	{"domain_error", "logic_error", "", []string{"_ZSt20__throw_domain_errorPKc"}},
	{"invalid_argument", "logic_error", "", []string{"_ZSt24__throw_invalid_argumentPKc"}},
	{"length_error", "logic_error", "", []string{"_ZSt20__throw_length_errorPKc"}},
	{
		"out_of_range",
		"logic_error",
		"",
		[]string{"_ZSt20__throw_out_of_rangePKc", "_ZSt24__throw_out_of_range_fmtPKcz"},
	},
	{"future_error", "logic_error", "", []string{"_ZSt20__throw_future_errori"}},
	{"runtime_error", "exception", "", []string{"_ZSt21__throw_runtime_errorPKc"}},
	{"range_error", "runtime_error", "", []string{"_ZSt19__throw_range_errorPKc"}},
	{"overflow_error", "runtime_error", "", []string{"_ZSt22__throw_overflow_errorPKc"}},
	{"underflow_error", "runtime_error", "", []string{"_ZSt23__throw_underflow_errorPKc"}},
	{"system_error", "runtime_error", "", []string{"_ZSt20__throw_system_errori"}},
}

// Thrown returns the exception that a function of the library does nothing but throw, or "".
func Thrown(symbol string) string {
	for _, c := range exceptions {
		for _, thrower := range c.throwers {
			if thrower == symbol {
				return "std::" + c.name
			}
		}
	}
	return ""
}

func mangled(name string) string { return fmt.Sprint("St", len(name), name) }

func baseOf(name string) string {
	for _, c := range exceptions {
		if c.name == name {
			return c.base
		}
	}
	return ""
}

func (g *glue) exception(c class) {
	name := mangled(c.name)
	if c.base == "" {
		g.typeInfo(name, "__class_type_info", "", "")
	} else {
		g.typeInfo(name, "__si_class_type_info", ", ptr", ", ptr @_ZTI"+mangled(c.base))
	}
	classes := ""
	for ancestor := c.name; ancestor != ""; ancestor = baseOf(ancestor) {
		g.nodes++
		g.printf(`!1%04d = !{i64 %d, !"_ZTS%s"}`, g.nodes, 2*g.word, mangled(ancestor))
		classes += fmt.Sprintf(", !type !1%04d", g.nodes)
	}
	g.printf("@_ZTV%s = weak constant [5 x ptr] "+
		"[ptr null, ptr @_ZTI%[1]s, ptr @_ZN%[1]sD2Ev, ptr @_ZN%[1]sD0Ev, ptr @_ZNK%[1]s4whatEv]%s",
		name, classes)
	g.printf("@_ZN%sD1Ev = weak alias void (ptr), ptr @_ZN%[1]sD2Ev", name)
	g.function("void @_ZN"+name+"D0Ev(ptr %this) #0",
		"call void @_ZN"+name+"D2Ev(ptr %this)", "call void @_ZdlPv(ptr %this)", "ret void")
	setTable := "store ptr getelementptr (ptr, ptr @_ZTV" + name + ", i32 2), ptr %this"
	if c.what == "" {
		g.membersWithText(name, setTable)
	} else {
		g.printf(`@what.%s = private constant [%d x i8] c"%s\00"`, name, len(c.what)+1, c.what)
		g.function("ptr @_ZNK"+name+"4whatEv(ptr %this) #0", "ret ptr @what."+name)
		g.function("void @_ZN"+name+"D2Ev(ptr %this) #0", "ret void")
	}
	for _, thrower := range c.throwers {
		g.thrower(thrower, c, setTable)
	}
}

func (g *glue) function(heading string, lines ...string) {
	g.printf("define weak %s {\n  %s\n}", heading, strings.Join(lines, "\n  "))
}

func (g *glue) membersWithText(name, setTable string) {
	g.function(
		"ptr @_ZNK"+name+"4whatEv(ptr %this) #0",
		"%text = call ptr @__tenet_text_of(ptr %this)",
		"ret ptr %text",
	)
	g.function("void @_ZN"+name+"D2Ev(ptr %this) #0", "call void @__tenet_drop_text(ptr %this)", "ret void")
	const fromString = "RKNSt7__cxx1112basic_stringIcSt11char_traitsIcESaIcEEE"
	const second = "%field = getelementptr ptr, ptr %from, i32 1\n  %text = load ptr, ptr %field"
	for _, constructor := range [][2]string{
		{"PKc", "%text = getelementptr i8, ptr %from, i32 0"}, {fromString, "%text = load ptr, ptr %from"},
		{"RKS_", second}, {"OS_", second},
	} {
		g.function("void @_ZN"+name+"C2E"+constructor[0]+"(ptr %this, ptr %from) #0",
			setTable, constructor[1], "call void @__tenet_set_text(ptr %this, ptr %text)", "ret void")
		g.printf("@_ZN%sC1E%s = weak alias void (ptr, ptr), ptr @_ZN%[1]sC2E%[2]s", name, constructor[0])
	}
}

// thrower defines a function that throws. Its mangled name tells what it takes.
func (g *glue) thrower(symbol string, c class, setTable string) {
	params, fill := "", ""
	switch {
	case strings.HasSuffix(symbol, "PKc"):
		params, fill = "ptr %text", "call void @__tenet_set_text(ptr %this, ptr %text)"
	case strings.HasSuffix(symbol, "PKcz"):
		params, fill = "ptr %format, ...", "call void @__tenet_set_text(ptr %this, ptr null)"
	case strings.HasSuffix(symbol, "errori"):
		category := map[string]string{"future_error": "future", "system_error": "generic"}[c.name]
		params, fill = "i32 %code", "call void @__tenet_set_code(ptr %this, i32 %code, ptr @category."+category+")"
	}
	name := mangled(c.name)
	g.function("void @"+symbol+"("+params+")", "%this = call ptr @__tenet_new_exception()", setTable, fill,
		"call void @__cxa_throw(ptr %this, ptr @_ZTI"+name+", ptr @_ZN"+name+"D2Ev)", "unreachable")
}
