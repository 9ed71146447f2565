package directives

//atomkit:waitfre // want unknown directive
type Typo struct{}

// atomkit:waitfree // want with no space
type Spaced struct{}

//atomkit: transactional // want with no space
type SpacedLater struct{}

//AtomKit:waitfree // want with no space
type Capital struct{}

//atomkit:WaitFree // want unknown directive
type CapitalVerb struct{}

//atomkit:wait-free // want unknown directive
type Hyphen struct{}

/*atomkit:waitfree*/ // want with no space
type Block struct{}

//atomkit:waitfree // want directly above a type

type Apart struct{}

//atomkit:waitfree // want directly above a type
func function() {}

//atomkit:transactional // want not a struct
type Numbers []int

//atomkit:waitfree // want already declares WaitFreeTaken
type Taken struct{}

type WaitFreeTaken int

//atomkit:transactional
//atomkit:transactional // want twice
type Twice struct{ n int }

//atomkit:form fast // want a form is snapshot
func (t *Twice) A() {}

//atomkit:await t.m > 0 // want t.m undefined
func (t *Twice) B() {}

//atomkit:await t.n // want not a bool
func (t *Twice) C() {}

//atomkit:await // want needs a condition
func (t *Twice) D() {}

//atomkit:form snapshot // want directly above a method
func plain() {}

//atomkit:waitfree Len Lenght // want has no method Lenght
type Listed struct{}

func (Listed) Len() int { return 0 }

//atomkit:waitfree // want Sequential of its own
type Clash struct{}

func (Clash) Sequential() {}

// Prose is no directive, though it says
// atomkit: a kit. Nor is an example:
//
//	//atomkit:waitfree
type Prose struct{}
