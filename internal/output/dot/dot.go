// Package dot draws control-flow graphs in Graphviz's language: a cluster for
// each function, a box for each basic block, and the conditions on the arrows.
package dot

import (
	"fmt"
	"strings"

	"github.com/tenet/tenet/internal/flow"
)

// Graph returns the drawing of p.
func Graph(p *flow.Program) string {
	var b strings.Builder
	b.WriteString("digraph program {\n")
	b.WriteString("  graph [fontname=monospace];\n")
	b.WriteString("  node [fontname=monospace, shape=box];\n")
	b.WriteString("  edge [fontname=monospace];\n")
	for _, f := range p.Funcs {
		cluster(&b, f)
	}
	b.WriteString("}\n")
	return b.String()
}

func cluster(b *strings.Builder, f *flow.Func) {
	params := make([]string, len(f.Params))
	for i, v := range f.Params {
		params[i] = v.String()
	}
	signature := f.Name + "(" + strings.Join(params, ", ") + ")"
	fmt.Fprintf(b, "  subgraph cluster_%d {\n    label=\"%s\";\n", f.ID, escape(signature))
	id := func(n *flow.Node) string { return fmt.Sprintf("f%d_%d", f.ID, n.ID) }
	fmt.Fprintf(b, "    f%d [shape=point];\n    f%[1]d -> %s;\n", f.ID, id(f.Nodes[0]))
	for _, first := range f.Nodes {
		if !startsBlock(first) {
			continue
		}
		label, out := block(first)
		if label == "" {
			fmt.Fprintf(b, "    %s [shape=circle, width=0.15, label=\"\"];\n", id(first))
		} else {
			fmt.Fprintf(b, "    %s [label=\"%s\"];\n", id(first), label)
		}
		for _, e := range out {
			if len(out) == 1 {
				fmt.Fprintf(b, "    %s -> %s;\n", id(first), id(e.To))
			} else {
				fmt.Fprintf(b, "    %s -> %s [label=\"%s\"];\n", id(first), id(e.To), escape(flow.FormatOp(e.Op)))
			}
		}
	}
	b.WriteString("  }\n")
}

func startsBlock(n *flow.Node) bool { return n.ID == 0 || len(n.In) != 1 || len(n.In[0].From.Out) != 1 }

// block returns the lines of the basic block that starts at n, and the edges that leave it.
func block(n *flow.Node) (label string, out []*flow.Edge) {
	var lines strings.Builder
	for len(n.Out) == 1 {
		e := n.Out[0]
		if _, idle := e.Op.(*flow.Nop); !idle {
			if e.Pos.Line > 0 {
				fmt.Fprintf(&lines, "%d: ", e.Pos.Line)
			}
			lines.WriteString(escape(flow.FormatOp(e.Op)) + `\l`)
		}
		if startsBlock(e.To) {
			break
		}
		n = e.To
	}
	return lines.String(), n.Out
}

// escape also covers "&", because Graphviz reads HTML entities in labels.
func escape(text string) string {
	return strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;").Replace(text)
}
