package meters

import (
	"cmp"
	"context"
	"math"
	"slices"

	"alcance/engine"
	"alcance/engine/meters/internal/locate"
	"alcance/engine/radio"
	"alcance/internal/clock"
	"alcance/internal/grace"
	"alcance/internal/guard"
	"alcance/text"
)

// trialEffort is the share of the effort that a quick plan gets.
const trialEffort = 0.08

// A Goal says what gateways are placed for, besides those of the problem, which stay.
type Goal struct {
	Poles []radio.End
	// Count is how many gateways there are to be in all, or 0 for the fewest that bring Share of the meters to the target.
	Count int
	Share float64
	// ShadowingDB is as for NewNetwork.
	ShadowingDB float64
}

// A Layout is a choice of poles, planned. Its network has the problem's gateways, and then those on the poles.
type Layout struct {
	Poles   []int
	Network *Network
	*Result
	sites []int
	// thorough tells that more effort would not be spent on its settings.
	thorough bool
}

// A Deployment is the layout chosen for a goal.
type Deployment struct {
	Chosen *Layout
	// Baseline is k-medians with as many gateways, planned in the same way or, in a large town where it cannot win,
	// quickly. It is nil if time ran out.
	Baseline *Layout
	// Others are, with no Count, quick plans with other numbers of gateways, rising. A large town has few or none.
	Others []*Layout
	// Wanted is, with no Count, the meters to bring to the target: the share, or all that a pole reaches if that is less.
	Wanted int
	// Fewest is a number of gateways below which no choice of poles brings Wanted meters to the target, and MostMet a
	// number of meters at the target that no choice of as many as were chosen exceeds.
	Fewest, MostMet int
	// Beyond lists the meters that no pole reaches, and Lone those that take a gateway for themselves or for very few.
	Beyond, Lone []int
}

// Deploy chooses poles for the most meters at the target and then the least energy, or the fewest for a share, and
// plans them by the method Optimal or ADR. Package locate proposes, and only verified plans decide. If ctx ends it
// returns the best plan so far or, if none can be verified within a moment, the context's error.
func Deploy(ctx context.Context, p Problem, s Settings, goal Goal, progress func(text.Message)) (*Deployment, error) {
	ctx, finish, release := grace.Split(ctx)
	defer release()
	d, err := newDeployer(finish, p, s, goal, progress)
	if err != nil {
		return nil, err
	}
	search, cancel := engine.Share(ctx, 2)
	defer cancel()
	progress(text.New("Choosing among %d poles", len(goal.Poles)))
	d.findCover(search)
	result := &Deployment{}
	switch count := min(goal.Count, len(d.Gateways)); {
	case count == 0:
		result.Chosen, err = d.fewest(search)
	case d.isSmall():
		result.Chosen, err = d.best(search, count, nil)
	default:
		result.Chosen, err = d.only(search, ctx, count)
	}
	if err != nil {
		return nil, err
	}
	least := 0
	if goal.Count == 0 {
		least = min(d.asked(), result.Chosen.AtTarget)
	}
	result.Chosen = d.sparing(ctx, result.Chosen, least)
	if err := d.confirm(ctx, result); err != nil {
		return nil, err
	}
	if result.Chosen.Unreachable == len(p.Meters) {
		return nil, noPoleCovers()
	}
	if goal.Count == 0 {
		if err := d.addOthers(ctx, result); err != nil {
			return nil, err
		}
	}
	return result, d.conclude(ctx, result)
}

// A deployer's gateways are all the sites: the fixed ones, and then the poles.
type deployer struct {
	Problem
	Goal
	settings Settings
	fixed    int
	progress func(text.Message)
	// finish ends when even a first plan must be given up.
	finish context.Context
	town   *locate.Town
	reach  *reach
	// cover, if known, is sites that reach every meter that any does, and coverBound a size that no such set is below.
	cover      []int
	coverBound int
	// planned holds the best layout of each size, and baselines k-medians' sites.
	planned   map[int]*Layout
	baselines map[int][]int
	// corrected is the aim as the search for the fewest left it.
	corrected locate.Aim
	// tried holds the quick plans of a small town.
	tried []*Layout
	// quickBaseline is a large town's, if it was planned beside the proposal.
	quickBaseline *Layout
}

func newDeployer(finish context.Context, p Problem, s Settings, goal Goal, progress func(text.Message)) (*deployer, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	fixed := len(p.Gateways)
	p.Gateways = slices.Concat(p.Gateways, goal.Poles)
	switch {
	case s.Method.IsPublished():
		return nil, text.New("the published methods place gateways for coverage only")
	case goal.Count > 0 && goal.Count < fixed:
		return nil, tooManyInstalled(fixed, goal.Count)
	}
	if err := cmp.Or(p.checkEnds(), p.checkPath(), finish.Err()); err != nil {
		return nil, err
	}
	return &deployer{
		Problem: p, Goal: goal, settings: s, fixed: fixed, progress: progress, finish: finish,
		town: p.townOf(s, fixed), reach: newReach(p, s), planned: map[int]*Layout{}, baselines: map[int][]int{},
	}, nil
}

// isSmall reports whether the town can afford several plans for each number of gateways.
func (d *deployer) isSmall() bool {
	const mostMeters = 50_000
	return len(d.Meters) <= mostMeters
}

// usualFill is the share of a gateway's capacity that the estimate counts on at first.
const usualFill = 0.95

// eager returns the aim for which one meter is worth more than any saving of energy.
func (d *deployer) eager() locate.Aim {
	const ampleMJ = 1e6
	return locate.Aim{WorthMJ: max(d.settings.WorthMJ, ampleMJ), Fill: usualFill, MovesUp: d.settings.Method == Optimal}
}

// aims returns the ways to value layouts, each of which proposes one. They differ in the energy that a meter is worth,
// and in counting on higher SFs, which fails where the longer packets keep all gateways' demodulators busy.
func (d *deployer) aims() []locate.Aim {
	thrifty, wary := d.eager(), d.eager()
	thrifty.WorthMJ, wary.MovesUp = d.settings.WorthMJ, false
	return []locate.Aim{thrifty, d.eager(), wary, d.keen()}
}

// keen returns the aim that a large town goes by alone.
func (d *deployer) keen() locate.Aim {
	const keener = 30
	return locate.Aim{WorthMJ: keener * d.settings.WorthMJ, Fill: usualFill}
}

func (d *deployer) baseline(ctx context.Context, count int) []int {
	if d.baselines[count] == nil {
		d.baselines[count] = d.town.KMedians(ctx, count)
	}
	return d.baselines[count]
}

// best returns a small town's best layout of so many gateways. from, if not nil, is sites to start from as well.
func (d *deployer) best(ctx context.Context, count int, from []int) (*Layout, error) {
	starts, aims := [][]int{d.baseline(ctx, count)}, d.aims()
	if from != nil {
		starts = append(starts, from)
	}
	if d.cover != nil && len(d.cover) <= count {
		starts = append(starts, d.cover)
	}
	proposals := [][]int{starts[0]}
	for _, aim := range aims {
		if sites := d.propose(ctx, aim, count, starts); sites != nil {
			proposals, starts = append(proposals, sites), append(starts, sites)
		}
	}
	if err := d.try(ctx, proposals...); err != nil {
		return nil, err
	}
	return d.planned[count], nil
}

// only returns a large town's layout of so many gateways. There is one proposal, made until search ends, so it is
// planned at once with the whole effort. Annealing takes one core, so the baseline is planned meanwhile.
func (d *deployer) only(search, ctx context.Context, count int) (*Layout, error) {
	baseline := d.baseline(search, count)
	sites := d.propose(search, d.keen(), count, [][]int{baseline})
	if sites == nil {
		sites = baseline
	}
	d.town = nil // the search is over, and its links take much memory
	d.progress(text.New("Planning the chosen poles, and k-medians to compare"))
	var beside guard.Group
	var fault error
	if !slices.Equal(sites, baseline) {
		beside.Go(func() { d.quickBaseline, fault = d.plan(ctx, ctx, trialEffort, baseline) })
	}
	l, err := d.plan(ctx, d.finish, 1, sites)
	beside.Wait()
	d.planned[count] = l
	return l, cmp.Or(err, unlessStopped(ctx, fault))
}

// propose improves the most promising of some starts. It returns nil if ctx ends before one has count sites.
func (d *deployer) propose(ctx context.Context, aim locate.Aim, count int, starts [][]int) []int {
	var best *locate.Layout
	for _, start := range starts {
		if clock.Stopped(ctx) {
			break
		}
		l := d.town.Layout(aim, start)
		l.Resize(ctx, count)
		if len(starts) > 1 {
			l.Polish(ctx)
		}
		if len(l.Open()) == count && (best == nil || l.Value() > best.Value()) {
			best = l
		}
	}
	if best == nil {
		return nil
	}
	best.Improve(ctx)
	return best.Refine(ctx, func(*locate.Layout) {}).Open()
}

// sparing returns the best layout of a size that was planned, unless its last few meters cost all the others dearly:
// then it is the best of those that spend little more than the thriftiest. It keeps at least so many meters at the
// target, and the baseline's number, and never gives up serving everyone in reach.
func (d *deployer) sparing(ctx context.Context, best *Layout, least int) *Layout {
	const fewShare, dearFactor = 1000, 1.25
	if _, beyond := d.reach.split(ctx, best.outOfReach()); best.AtTarget == len(d.Meters)-len(beyond) {
		return best
	}
	least = max(least, best.AtTarget-len(d.Meters)/fewShare)
	for _, l := range d.tried {
		if slices.Equal(l.sites, d.baselines[len(best.sites)]) {
			least = max(least, l.AtTarget)
		}
	}
	near := slices.DeleteFunc(append(slices.Clone(d.tried), best), func(l *Layout) bool {
		return len(l.sites) != len(best.sites) || l.AtTarget < least
	})
	if len(near) == 0 {
		return best
	}
	chosen := slices.MinFunc(near, func(a, b *Layout) int { return cmp.Compare(a.EnergyMJ, b.EnergyMJ) })
	thriftiest := chosen
	for _, l := range near {
		worthMJ := d.settings.WorthMJ * float64(l.AtTarget-thriftiest.AtTarget) / float64(len(d.Meters))
		if l.EnergyMJ <= max(dearFactor*thriftiest.EnergyMJ, thriftiest.EnergyMJ+worthMJ) && l.beats(chosen.Result) {
			chosen = l
		}
	}
	d.planned[len(chosen.sites)] = chosen
	return chosen
}

func (l *Layout) outOfReach() (meters []int) {
	for i, m := range l.Meters {
		if m.SF == 0 {
			meters = append(meters, i)
		}
	}
	return meters
}

// conclude adds the bounds, and the meters that are hard to reach.
func (d *deployer) conclude(ctx context.Context, r *Deployment) error {
	if d.settings.Method == Optimal {
		if err := r.Chosen.Network.tighten(ctx, d.settings, r.Chosen.Result); err != nil {
			return err
		}
	}
	_, r.Beyond = d.reach.split(ctx, r.Chosen.outOfReach())
	count, inReach := len(r.Chosen.sites), len(d.Meters)-len(r.Beyond)
	r.MostMet = int(min(float64(inReach), float64(count)*d.settings.mostAtGateway()))
	r.Lone = d.reach.lone(ctx, r.Chosen, r.Others)
	if d.Count == 0 {
		r.Wanted = min(d.asked(), inReach)
		r.Fewest = d.leastFor(r.Wanted)
		if r.Wanted == inReach && d.coverBound > 0 {
			r.Fewest = max(r.Fewest, d.coverBound)
		}
	}
	if met := r.Chosen.AtTarget; met > r.MostMet || met >= r.Wanted && count < r.Fewest {
		return guard.FailedCheck(text.New("the placement is on the wrong side of its bound"))
	}
	return nil
}

// leastFor returns a number of gateways below which so many meters do not fit.
func (d *deployer) leastFor(meters int) int {
	return max(1, d.fixed, int(math.Ceil(float64(meters)/d.settings.mostAtGateway())))
}

// mostAtGateway returns a number of meters at the target that no gateway exceeds, as capacityBound reasons.
func (s Settings) mostAtGateway() float64 {
	total := 0.0
	for sf := radio.MinSF; sf <= s.SlowestSF(); sf++ {
		total += math.Floor(s.capacityS()/(2*s.AirtimeS(sf))) + 1
	}
	return total
}
