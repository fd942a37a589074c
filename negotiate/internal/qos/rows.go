package qos

// Ways is a set of the two directions, as one side sees them.
type Ways uint8

// The directions.
const (
	Send Ways = 1 << iota
	Receive
	Both = Send | Receive
)

var wayNames = [...]string{"none", "send", "recv", "sendrecv"}

// String returns the direction-tag of RFC 3312 §4.
func (w Ways) String() string { return wayNames[w&Both] }

// Strength says how much a reservation is wanted. A stronger one is greater.
type Strength uint8

// The strengths.
const (
	None Strength = iota
	Optional
	Mandatory
)

var strengthNames = [...]string{"none", "optional", "mandatory"}

// String returns the strength-tag of RFC 3312 §4.
func (s Strength) String() string { return strengthNames[min(s, Mandatory)] }

// Scope is what a reservation covers: the status-type of RFC 3312 §4.
type Scope uint8

// The scopes.
const (
	Local Scope = iota
	Remote
	EndToEnd
)

var scopeNames = [...]string{"local", "remote", "e2e"}

// Rows is a set of the six rows of a status table, one for each scope and direction.
type Rows uint8

const (
	local     = Rows(Both) << (2 * Local)
	remote    = Rows(Both) << (2 * Remote)
	endToEnd  = Rows(Both) << (2 * EndToEnd)
	segmented = local | remote
	sending   = Rows(Send)<<(2*Local) | Rows(Send)<<(2*Remote) | Rows(Send)<<(2*EndToEnd)

	// own are the rows that a side knows of itself: its access network, and what it sends end to
	// end (RFC 3312 §13.1). Of the others it knows only what the peer says.
	own = local | Rows(Send)<<(2*EndToEnd)
)

func (s Scope) rows(w Ways) Rows { return Rows(w) << (2 * s) }

// In returns the directions that the set has in a scope.
func (r Rows) In(s Scope) Ways { return Ways(r>>(2*s)) & Both }

// mirrored returns the same rows as the other side names them: send and receive change places, and
// so do local and remote (RFC 3312 table 4).
func (r Rows) mirrored() Rows {
	r = r&sending<<1 | r>>1&sending
	return r&local<<2 | r&remote>>2 | r&endToEnd
}

func (r Rows) has(other Rows) bool { return r&other == other }

// ownRows returns the rows that a side's own resources stand for.
func ownRows(w Ways) Rows { return (Local.rows(w) | EndToEnd.rows(w)) & own }
