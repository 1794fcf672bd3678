package meters

import (
	"cmp"
	"context"
	"math"
	"slices"

	"alcance/engine/mip"
	"alcance/engine/radio"
	"alcance/text"
)

// A class is the meters in one ring around one gateway, which the paper's programme cannot tell apart.
type class struct {
	gateway, ring int
	members       []int
	// counts holds the variable for how many take each SF from ring up.
	counts []mip.Var
}

// byLP solves the paper's programme (its equations 7a to 7f) with CBC, over classes instead of meters: first for the
// least total power, then, at that power, for the fewest pairs of meters that share a gateway and an SF.
func byLP(ctx context.Context, hearings []hearing, gateways int, s Settings) ([]Choice, error) {
	classes := make([]class, gateways*radio.SFs)
	for i, h := range hearings {
		if k := ring(h.nearestM); k >= 0 {
			c := &classes[int(h.nearest)*radio.SFs+k]
			c.gateway, c.ring, c.members = int(h.nearest), k, append(c.members, i)
		}
	}
	choices := make([]Choice, len(hearings))
	if classes = slices.DeleteFunc(classes, func(c class) bool { return c.members == nil }); len(classes) == 0 {
		return choices, nil
	}
	model, _ := lpModel(classes, s, 1)
	least, err := solveExactly(ctx, model)
	if err != nil {
		return nil, err
	}
	model, power := lpModel(classes, s, 0)
	model.AtMost(power, least.Objective+0.5)
	values, err := fewestPairs(ctx, model, classes)
	if err != nil {
		return nil, err
	}
	for _, c := range classes {
		slices.SortStableFunc(c.members, func(i, j int) int { return cmp.Compare(hearings[i].nearestM, hearings[j].nearestM) })
		for k, count := range c.counts {
			for _, i := range c.members[:int(values[count])] {
				choices[i] = published(c.ring + k)
			}
			c.members = c.members[int(values[count]):]
		}
	}
	return choices, nil
}

// lpModel returns the constraints, with the total power weighted in the objective, and the terms of that power.
func lpModel(classes []class, s Settings, powerWeight float64) (*mip.Model, []mip.Term) {
	model := &mip.Model{}
	var power []mip.Term
	for i := range classes {
		c := &classes[i]
		c.counts = nil
		best := s.modulation(radio.MinSF + c.ring).BitRate()
		for k := c.ring; k < radio.SFs && s.modulation(radio.MinSF+k).BitRate() >= s.Phi*best; k++ {
			c.counts = append(c.counts, model.Integer(powerWeight*publishedPowerDBm[k], float64(len(c.members))))
			power = append(power, mip.Term{Var: c.counts[k-c.ring], Coef: publishedPowerDBm[k]})
		}
		model.Exactly(mip.Sum(c.counts), float64(len(c.members)))
	}
	return model, power
}

// fewestPairs minimises the sum of n(n-1)/2 over the meters n of each gateway and SF. That is convex, so it is held
// above its chords, which are added around each solution until one lies on them.
func fewestPairs(ctx context.Context, model *mip.Model, classes []class) ([]float64, error) {
	type cell struct {
		members []mip.Var
		pairs   mip.Var
	}
	var cells []*cell
	byKey := map[[2]int]*cell{}
	for _, c := range classes {
		for k, count := range c.counts {
			key := [2]int{c.gateway, c.ring + k}
			if byKey[key] == nil {
				byKey[key] = &cell{pairs: model.Continuous(1, 1e15)}
				cells = append(cells, byKey[key])
			}
			byKey[key].members = append(byKey[key].members, count)
		}
	}
	for {
		result, err := solveExactly(ctx, model)
		if err != nil {
			return nil, err
		}
		exact := true
		for _, c := range cells {
			n := 0.0
			for _, v := range c.members {
				n += result.Values[v]
			}
			if result.Values[c.pairs] >= n*(n-1)/2*(1-1e-7)-1e-3 { // CBC prints eight digits
				continue
			}
			exact = false
			for _, step := range []float64{0, -1, 1, -4, 4, -16, 16, -n / 4, -n / 2} {
				k := math.Max(0, math.Round(n+step)) // the chord from k to k+1
				terms := []mip.Term{{Var: c.pairs, Coef: 1}}
				for _, v := range c.members {
					terms = append(terms, mip.Term{Var: v, Coef: -k})
				}
				model.AtLeast(terms, -k*(k+1)/2)
			}
		}
		if exact {
			return result.Values, nil
		}
	}
}

func solveExactly(ctx context.Context, model *mip.Model) (mip.Result, error) {
	result, err := mip.Solve(ctx, model, mip.Settings{})
	if err == nil && result.Status != mip.Optimal {
		err = cmp.Or[error](ctx.Err(), text.New("CBC did not solve the published programme"))
	}
	return result, err
}
