package corpus

// A ListSet is the sorted list of Gramoli and Guerraoui's "Reusable Concurrent Data Types", whose
// methods have different forms. The zero value is empty.
//
//atomkit:transactional
type ListSet struct {
	head listNode // Its key is not in the set.
}

type listNode struct {
	key  int
	next *listNode
}

// find returns the first node whose key is not less than key, or nil, and the node before it.
func (s *ListSet) find(key int) (prev, n *listNode) {
	prev = &s.head
	for n = prev.next; n != nil && n.key < key; n = n.next {
		prev = n
	}
	return prev, n
}

// Contains reports whether the key is in the set.
//
//atomkit:form handoverhand
func (s *ListSet) Contains(key int) bool {
	_, n := s.find(key)
	return n != nil && n.key == key
}

// Add reports whether it added the key.
//
//atomkit:form handoverhand
func (s *ListSet) Add(key int) bool {
	prev, n := s.find(key)
	if n != nil && n.key == key {
		return false
	}
	prev.next = &listNode{key, n}
	return true
}

// Remove reports whether it removed the key.
//
//atomkit:form handoverhand
func (s *ListSet) Remove(key int) bool {
	prev, n := s.find(key)
	if n == nil || n.key != key {
		return false
	}
	next := n.next
	prev.next = next
	n.next = next // The write makes this conflict with a change just after n.
	return true
}

// Move replaces one key by another. It is opaque, and so are the searches inside it.
func (s *ListSet) Move(from, to int) bool {
	return !s.Contains(to) && s.Remove(from) && s.Add(to)
}

// Size counts the keys.
//
//atomkit:form snapshot
func (s *ListSet) Size() (size int) {
	for n := s.head.next; n != nil; n = n.next {
		size++
	}
	return size
}
