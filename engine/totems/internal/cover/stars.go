package cover

import "slices"

// stars part the sites into small connected sets, so that what is connected can be told without looking at every link.
type stars struct {
	centres []int32
	centre  []int32     // of each site's star
	members [][]int32   // of each centre
	beside  [][]int32   // the centres of the stars linked to each centre's
	groups  [][][]int32 // those whose first site is in each centre's star
}

func newStars(p *groupTree) *stars {
	n := len(p.Links)
	s := &stars{
		centre: slices.Repeat([]int32{-1}, n), members: make([][]int32, n), beside: make([][]int32, n),
		groups: make([][][]int32, n),
	}
	for c := range int32(n) {
		if s.centre[c] >= 0 || p.depth[c] < 0 {
			continue
		}
		s.centres, s.centre[c], s.members[c] = append(s.centres, c), c, []int32{c}
		for _, v := range p.Links[c] {
			if s.centre[v] < 0 {
				s.centre[v], s.members[c] = c, append(s.members[c], v)
			}
		}
	}
	seen := newStampSet(n)
	for _, c := range s.centres {
		seen.clear()
		for _, v := range s.members[c] {
			for _, u := range p.Links[v] {
				if !seen.has(s.centre[u]) {
					seen.add(s.centre[u])
					s.beside[c] = append(s.beside[c], s.centre[u])
				}
			}
		}
	}
	for _, group := range p.groups {
		c := s.centre[group[0]]
		s.groups[c] = append(s.groups[c], group)
	}
	return s
}

// pieces are the connected sets that are left of the sites when some are taken out.
type pieces struct {
	*stars
	links  [][]int32
	broken stampSet // the centres of the stars that lost a site
	leader partition
}

// find finds the pieces left without the sites that are out, with those that hold a gateway as one, and returns their leaders.
func (p *pieces) find(out []int32, isOut func(int32) bool, gateways []int32) (leaders []int32) {
	p.broken.clear()
	for _, v := range out {
		p.broken.add(p.centre[v])
	}
	var whole, loose []int32
	for _, c := range p.centres {
		if p.broken.has(c) {
			loose = append(loose, slices.DeleteFunc(slices.Clone(p.members[c]), isOut)...)
		} else {
			whole = append(whole, c)
		}
	}
	left := slices.Concat(whole, loose)
	for _, v := range left {
		p.leader[v] = v
	}
	for _, c := range whole {
		for _, d := range p.beside[c] {
			if !p.broken.has(d) {
				p.leader.join(c, d)
			}
		}
	}
	for _, v := range loose {
		for _, u := range p.links[v] {
			if !isOut(u) {
				p.leader.join(v, p.of(u))
			}
		}
	}
	for _, g := range gateways {
		p.leader.join(p.of(g), p.of(gateways[0]))
	}
	return slices.DeleteFunc(left, func(v int32) bool { return p.leader[v] != v })
}

// of returns the leader of the piece that holds a site.
func (p *pieces) of(v int32) int32 {
	if c := p.centre[v]; !p.broken.has(c) {
		v = c
	}
	return p.leader.find(v)
}
