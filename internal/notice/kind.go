package notice

// Notice is something that a user should know, and that stops nothing. Its text names no flag: the command adds that, by the kind.
type Notice struct {
	Kind Kind
	Text string
}

// Kind tells notices apart.
type Kind string

// The kinds. The root package documents them.
const (
	Other       Kind = "other"
	IsOneWay    Kind = "one-way"
	ReadAs      Kind = "read-as"
	Unmatched   Kind = "unmatched"
	IsTopic     Kind = "is-topic"
	EmptyRange  Kind = "empty-range"
	NothingKept Kind = "nothing-kept"
	AllDropped  Kind = "all-dropped"
	Untimed     Kind = "untimed"
	Credentials Kind = "credentials"
	Redacted    Kind = "redacted"
	Copies      Kind = "copies"
	MixedNodes  Kind = "mixed-nodes"
	TopicChosen Kind = "topic-chosen"
	LongArrays  Kind = "long-arrays"
	Undefined   Kind = "undefined"
	Definitions Kind = "definitions-left"
	LeftOut     Kind = "left-out"
	Skipped     Kind = "skipped"
	SchemaGrew  Kind = "schema-grew"
)
