package payload

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rrconv/rrconv/internal/humanize"
	"github.com/rrconv/rrconv/internal/mcapfile"
)

// Definitions that a schema may omit.
var (
	ros1BuiltIn = map[string]string{
		"time":            "uint32 secs\nuint32 nsecs",
		"duration":        "int32 secs\nint32 nsecs",
		"std_msgs/Header": "uint32 seq\ntime stamp\nstring frame_id",
	}
	ros2BuiltIn = map[string]string{
		"builtin_interfaces/Time":         "int32 sec\nuint32 nanosec",
		"builtin_interfaces/Duration":     "int32 sec\nuint32 nanosec",
		"time":                            "int32 sec\nuint32 nanosec",
		"duration":                        "int32 sec\nuint32 nanosec",
		"std_msgs/Header":                 "builtin_interfaces/Time stamp\nstring frame_id",
		"service_msgs/ServiceEventInfo":   "uint8 event_type\nbuiltin_interfaces/Time stamp\nchar[16] client_gid\nint64 sequence_number",
		"unique_identifier_msgs/UUID":     "uint8[16] uuid",
		"action_msgs/GoalInfo":            goalIDField + "builtin_interfaces/Time stamp",
		"action_msgs/GoalStatus":          "GoalInfo goal_info\nint8 status",
		"action_msgs/GoalStatusArray":     "GoalStatus[] status_list",
		"action_msgs/CancelGoal_Request":  "GoalInfo goal_info",
		"action_msgs/CancelGoal_Response": "int8 return_code\nGoalInfo[] goals_canceling",
		"action_msgs/CancelGoal_Event":    defineEvent("action_msgs/CancelGoal"),
	}
)

const goalIDField = "unique_identifier_msgs/UUID goal_id\n"

// rosDefinitions maps "package/Name" to the text that defines that message.
type rosDefinitions map[string]string

// splitSchema returns the definitions in the schema of the type root, which is the first and usually has no heading.
// root is omitted if its text is blank.
func splitSchema(root, schema string) rosDefinitions {
	definitions := rosDefinitions{}
	name, start, offset := root, 0, 0
	var parts []string // of the current section, which "---" separates in a service or an action
	for line := range strings.Lines(schema + "\n===") {
		trimmed := strings.TrimSpace(line)
		kind, heading, _ := strings.Cut(trimmed, ":")
		switch end := min(offset, len(schema)); {
		case strings.HasPrefix(trimmed, "==="):
			definitions.addSection(name, append(parts, schema[min(start, end):end]))
			name, start, parts = "", offset+len(line), nil
		case trimmed == "---":
			parts, start = append(parts, schema[start:end]), offset+len(line)
		case name == "" && (kind == "MSG" || kind == "SRV" || kind == "ACTION"):
			name, start = plainName(strings.TrimSpace(heading)), offset+len(line)
		}
		offset += len(line)
	}
	if strings.TrimSpace(definitions[root]) == "" {
		delete(definitions, root)
	}
	return definitions
}

// addSection adds a message (1 part), or the messages that rosidl generates for a service (2 parts) or an action (3 parts).
// A service or an action does not define its own name, which a message of the same package may have.
func (d rosDefinitions) addSection(name string, parts []string) {
	if len(parts) > 1 {
		slash := strings.Index(name, "/") + 1
		base, _, _ := strings.Cut(name[slash:], "_") // a section without a heading has the name of a generated type
		name = name[:slash] + base
	}
	switch len(parts) {
	case 1:
		d.add(name, parts[0])
	case 2:
		d.addService(name, parts[0], parts[1])
	case 3:
		d.add(name+"_Goal", parts[0])
		d.add(name+"_Result", parts[1])
		d.add(name+"_Feedback", parts[2])
		d.add(name+"_FeedbackMessage", goalIDField+name+"_Feedback feedback")
		d.addService(name+"_SendGoal", goalIDField+name+"_Goal goal", "bool accepted\nbuiltin_interfaces/Time stamp")
		d.addService(name+"_GetResult", goalIDField, "int8 status\n"+name+"_Result result")
	}
}

func (d rosDefinitions) addService(name, request, response string) {
	d.add(name+"_Request", request)
	d.add(name+"_Response", response)
	d.add(name+"_Event", defineEvent(name))
}

func (d rosDefinitions) add(name, text string) {
	if strings.TrimSpace(d[name]) == "" {
		d[name] = text
	}
}

func defineEvent(service string) string {
	return fmt.Sprintf("service_msgs/ServiceEventInfo info\n%s_Request[<=1] request\n%[1]s_Response[<=1] response", service)
}

// plainName converts "package/msg/Name" to "package/Name". DDS Recorder prefixes the former with "fastdds/".
func plainName(name string) string {
	if strings.Count(name, "/") > 2 {
		name = strings.TrimPrefix(name, "fastdds/")
	}
	if first, last := strings.Index(name, "/"), strings.LastIndex(name, "/"); first < last {
		return name[:first] + name[last:]
	}
	return name
}

// Registry collects the ROS definitions of a log, to complete the schemas that omit some. The zero value is ready to use.
type Registry struct {
	// fields has the normalized field lines of each type, or nil if two schemas define it differently.
	fields map[registryKey][]string
	size   int
}

type registryKey struct {
	name   string
	isROS2 bool
}

// Add registers the definitions in schema, if it is a ROS schema.
func (r *Registry) Add(schema *mcapfile.Schema) {
	const maxSize, entryOverhead = 16 << 20, 100
	if schema.Encoding != "ros1msg" && schema.Encoding != "ros2msg" {
		return
	}
	if r.fields == nil {
		r.fields = map[registryKey][]string{}
	}
	definitions := splitSchema(plainName(schema.Name), string(schema.Data))
	for _, name := range slices.Sorted(maps.Keys(definitions)) {
		key, fields := registryKey{strings.Clone(name), schema.Encoding == "ros2msg"}, normalizeFields(definitions[name])
		if previous, exists := r.fields[key]; exists && !slices.Equal(previous, fields) {
			r.fields[key] = nil
		} else if !exists && r.size < maxSize {
			r.fields[key] = fields
			r.size += len(name) + len(definitions[name]) + entryOverhead
		}
	}
}

// normalizeFields returns "type name" for each field in a definition, or nil if it has a syntax error.
func normalizeFields(text string) []string {
	fields := []string{""} // distinguishes an empty message from nil
	for line := range strings.Lines(text) {
		typeText, name, err := splitROSLine(line)
		if err != nil {
			return nil
		}
		if name != "" {
			fields = append(fields, typeText+" "+name)
		}
	}
	return fields
}

// Resolves reports whether err, from [Compile], is about a missing type that r now defines.
func (r *Registry) Resolves(err error) bool {
	missing, ok := err.(missingTypeError) //nolint:errorlint // Compile does not wrap it, and this runs for each message
	return ok && r.fields[registryKey(missing)] != nil
}

type missingTypeError registryKey

func (e missingTypeError) Error() string {
	return "its schema lacks the type " + humanize.QuoteName(e.name)
}
