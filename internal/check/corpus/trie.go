package corpus

import (
	"maps"
	"slices"
)

// A Trie counts words. The zero value is empty.
//
//atomkit:transactional
type Trie struct {
	root trieNode
}

type trieNode struct {
	count    int
	children map[rune]*trieNode
}

// Add counts a word once more, and returns its count.
func (t *Trie) Add(word string) int {
	n := &t.root
	for _, r := range word {
		if n.children == nil {
			n.children = map[rune]*trieNode{}
		}
		child, ok := n.children[r]
		if !ok {
			child = &trieNode{}
			n.children[r] = child
		}
		n = child
	}
	n.count++
	return n.count
}

// Total returns the sum of the counts of the words with a prefix.
func (t *Trie) Total(prefix string) int { return t.find(prefix).total() }

// Complete returns the words with a prefix, in order.
func (t *Trie) Complete(prefix string) []string {
	var words []string
	var walk func(n *trieNode, word string)
	walk = func(n *trieNode, word string) {
		if n.count > 0 {
			words = append(words, word)
		}
		for _, r := range slices.Sorted(maps.Keys(n.children)) {
			walk(n.children[r], word+string(r))
		}
	}
	if n := t.find(prefix); n != nil {
		walk(n, prefix)
	}
	return words
}

// Remove forgets a word, and the nodes that only it needed.
func (t *Trie) Remove(word string) { prune(&t.root, []rune(word)) }

func (t *Trie) find(prefix string) *trieNode {
	n := &t.root
	for _, r := range prefix {
		if n = n.children[r]; n == nil {
			return nil
		}
	}
	return n
}

func (n *trieNode) total() int {
	if n == nil {
		return 0
	}
	sum := n.count
	for _, child := range n.children {
		sum += child.total()
	}
	return sum
}

// prune removes a word below n, and reports whether n is then of no use.
func prune(n *trieNode, word []rune) bool {
	if len(word) == 0 {
		n.count = 0
	} else if child := n.children[word[0]]; child != nil && prune(child, word[1:]) {
		delete(n.children, word[0])
	}
	return n.count == 0 && len(n.children) == 0
}
