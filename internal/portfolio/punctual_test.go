package portfolio

import (
	"strings"
	"testing"
	"time"

	"github.com/tenet/tenet/internal/base/limit"
	"github.com/tenet/tenet/internal/contract/engine"
	"github.com/tenet/tenet/internal/contract/result"
)

func TestAnEngineThatIgnoresItsBudgetIsLeftBehind(t *testing.T) {
	budget := limit.New(t.Context(), time.Millisecond, 0, nil)
	defer budget.Stop()
	stuck := func(engine.Task) engine.Answer {
		<-t.Context().Done()
		return engine.Answer{Verdict: result.Verified}
	}
	if answer := punctual("stuck", stuck, engine.Task{Budget: budget}); answer.Verdict != result.Unknown || !strings.Contains(answer.Reason, "time limit") {
		t.Errorf("got %s: %s", answer.Verdict, answer.Reason)
	}
}
