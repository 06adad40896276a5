using Bptf.Shared.Errors;

namespace Bptf.Kafka;

/// <summary>The brokers answer, but do not let this user create, read or write a topic.</summary>
public sealed class TopicRefusedException(string message) : BptfException(message);
