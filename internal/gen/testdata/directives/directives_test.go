package directives

//atomkit:waitfree // want in a test file
type InTest struct{}
