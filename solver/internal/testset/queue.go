package testset

import (
	"container/heap"
	"slices"
)

// bytesPerPoint is what a point costs beside its entries: a map slot and a place in the queue.
const bytesPerPoint = 48

// A nodeList remembers every point that a tree search has met, and queues the new ones:
// least loss first and, among equals, oldest first or else in lexicographic order.
type nodeList struct {
	width, loss   int
	lexicographic bool
	entries       []int64
	// seen maps a hash to a point. A point whose hash is taken has the next one that is free.
	seen  map[uint64]int
	queue []int
}

func newNodeList(width, loss int, lexicographic bool) *nodeList {
	return &nodeList{width: width, loss: loss, lexicographic: lexicographic, seen: map[uint64]int{}}
}

func (l *nodeList) point(at int) []int64 { return l.entries[at : at+l.width] }

// bytes allows for entries being copied as it grows, and for the old copy awaiting collection.
func (l *nodeList) bytes() int64 {
	return int64(3*8*cap(l.entries) + bytesPerPoint*len(l.seen))
}

// add queues a copy of a point and returns true, unless the point was met before.
func (l *nodeList) add(point []int64) bool {
	var hash uint64
	for _, entry := range point {
		hash = (hash ^ hash>>29 ^ uint64(entry)) * 0x9e3779b97f4a7c15
	}
	for ; ; hash++ {
		at, taken := l.seen[hash]
		if !taken {
			break
		}
		if slices.Equal(l.point(at), point) {
			return false
		}
	}
	l.seen[hash] = len(l.entries)
	l.queue = append(l.queue, len(l.entries))
	l.entries = append(l.entries, point...)
	heap.Fix(l, len(l.queue)-1)
	return true
}

// next takes the best point out of the queue.
func (l *nodeList) next() []int64 {
	at := l.queue[0]
	heap.Pop(l)
	return l.point(at)
}

// The methods of heap.Interface. Push and Pop carry no values, so that none is allocated.

func (l *nodeList) Len() int      { return len(l.queue) }
func (l *nodeList) Swap(i, j int) { l.queue[i], l.queue[j] = l.queue[j], l.queue[i] }
func (l *nodeList) Push(any)      {}

func (l *nodeList) Pop() any {
	l.queue = l.queue[:len(l.queue)-1]
	return nil
}

func (l *nodeList) Less(i, j int) bool {
	a, b := l.queue[i], l.queue[j]
	if lossA, lossB := l.entries[a+l.loss], l.entries[b+l.loss]; lossA != lossB {
		return lossA < lossB
	}
	if l.lexicographic {
		return slices.Compare(l.point(a), l.point(b)) < 0
	}
	return a < b
}
