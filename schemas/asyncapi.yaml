asyncapi: 3.0.0
id: urn:bptf:kafka
info:
  title: Bptf on Kafka
  version: 1.2.0
  description: The topics that Bptf reads and writes, under their default names. See docs/kafka.md.
  license: { name: MIT }
defaultContentType: application/json

servers:
  local: { host: "localhost:9092", protocol: kafka }

channels:
  events:
    address: bptf.events
    description: One normalised event a message, in any partition and any order.
    bindings:
      kafka: { partitions: 6, topicConfiguration: { cleanup.policy: [delete] } }
    messages:
      event:
        payload: { $ref: event.v1.schema.json }

  exports:
    address: bptf.exports
    description: A notice for each export, sent once the brokers have all its events.
    bindings:
      kafka: { partitions: 1, topicConfiguration: { cleanup.policy: [delete] } }
    messages:
      export:
        payload: { $ref: export.v1.schema.json }

  alerts:
    address: bptf.alerts
    description: Each transition of an alert, at least once and in order.
    bindings:
      kafka: { partitions: 1, topicConfiguration: { cleanup.policy: [delete] } }
    messages:
      alert:
        traits: [{ $ref: "#/components/messageTraits/cloudEvent" }]
        bindings:
          kafka: { key: { type: string, description: The alert's id. } }
        # AsyncAPI's tools cannot follow the references inside alert.v1.schema.json, so this gives only the envelope.
        payload:
          description: A CloudEvent, which alert.v1.schema.json describes in full.
          type: object
          required: [specversion, id, source, type, subject, time, sequence, data]
          properties:
            type: { enum: [bptf.alert.fired.v1, bptf.alert.escalated.v1, bptf.alert.resolved.v1] }
            subject: { type: string, description: The alert's id. }
            sequence: { type: string, description: "It rises with each message of a source, and sorts as text." }
            data: { type: object, description: The alert as it stood at the transition. }

  firing:
    address: bptf.firing
    description: What is firing now. A tombstone, which has no value and no header, ends an alert.
    bindings:
      kafka: { partitions: 1, topicConfiguration: { cleanup.policy: [compact] } }
    messages:
      firing:
        traits: [{ $ref: "#/components/messageTraits/cloudEvent" }]
        bindings:
          kafka: { key: { type: string, description: The alert's id. } }
        payload: { $ref: firing.v1.schema.json }

  heartbeats:
    address: bptf.heartbeats
    description: How far each monitor has examined, at least once a minute. A tombstone ends a monitor.
    bindings:
      kafka: { partitions: 1, topicConfiguration: { cleanup.policy: [compact] } }
    messages:
      heartbeat:
        traits: [{ $ref: "#/components/messageTraits/cloudEvent" }]
        bindings:
          kafka: { key: { type: string, description: The monitor's name. } }
        payload: { $ref: heartbeat.v1.schema.json }

  deadLetters:
    address: bptf.dead-letters
    description: Messages that could not be read, with their cause.
    bindings:
      kafka: { partitions: 1, topicConfiguration: { cleanup.policy: [delete] } }
    messages:
      dead-letter:
        payload: { $ref: dead-letter.v1.schema.json }

operations:
  publishEvents: { action: send, channel: { $ref: "#/channels/events" } }
  publishNotices: { action: send, channel: { $ref: "#/channels/exports" } }
  storeEvents: { action: receive, channel: { $ref: "#/channels/events" } }
  checkNotices: { action: receive, channel: { $ref: "#/channels/exports" } }
  publishTransitions: { action: send, channel: { $ref: "#/channels/alerts" } }
  publishFiring: { action: send, channel: { $ref: "#/channels/firing" } }
  publishHeartbeats: { action: send, channel: { $ref: "#/channels/heartbeats" } }
  publishDeadLetters: { action: send, channel: { $ref: "#/channels/deadLetters" } }

components:
  messageTraits:
    cloudEvent:
      contentType: application/cloudevents+json
      headers:
        type: object
        properties:
          content-type: { const: application/cloudevents+json; charset=utf-8 }
