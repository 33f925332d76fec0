package main

import (
	"github.com/rrconv/rrconv/format"
	"github.com/rrconv/rrconv/internal/fields"
	"github.com/rrconv/rrconv/internal/stage"
)

// loginCount counts the logins in a log that have credentials.
type loginCount struct{ logins int64 }

func (c *loginCount) newBatch() format.Committer { return &loginBatch{total: c} }

func (c *loginCount) warn(name string) {
	if c.logins > 0 {
		printNotice(inputPrefix(name), stage.CredentialsIn("it", c.logins))
	}
}

type loginBatch struct {
	total  *loginCount
	logins int64
}

func (b *loginBatch) Process(r *format.Record) error {
	b.logins += fields.CountLogins(r.Message)
	return nil
}

func (b *loginBatch) Commit() error {
	b.total.logins, b.logins = b.total.logins+b.logins, 0
	return nil
}
