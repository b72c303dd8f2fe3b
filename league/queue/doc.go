// Package queue plays a tournament's games on many machines, through NATS
// JetStream.
package queue
