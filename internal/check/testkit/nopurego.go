//go:build !purego

package testkit

// HashByReflection is explained in purego.go.
const HashByReflection = false
