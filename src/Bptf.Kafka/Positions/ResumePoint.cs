namespace Bptf.Kafka.Positions;

/// <summary>Where reading goes on in one partition, given what the store and its group each say.</summary>
/// <param name="Stored">The store holds all before this offset.</param>
/// <param name="Committed">The group's offset, or null where it has none.</param>
internal sealed record ResumePoint(string? TopicId, long Stored, long? Committed)
{
    /// <summary>Whether the store last read another topic of this name.</summary>
    public bool IsTopicNew { get; init; }

    /// <summary>An earlier commit is followed, since resetting the group's offsets asks for a replay.</summary>
    public long Offset => Math.Min(Stored, Committed ?? Stored);

    /// <summary>Whether the group has committed messages that never went into this store.</summary>
    public bool IsBehindGroup => Committed > Stored;

    public static ResumePoint Of(string? topicId, StoredPosition? stored, long? committed)
    {
        // Where topics have no ids, the only sign of a new topic is that its commits went with the old one.
        var hasIds = topicId is not null && stored?.TopicId is not null;
        var isSameTopic = hasIds ? stored!.TopicId == topicId : committed is not null;
        return new(topicId, isSameTopic ? stored?.Next ?? 0 : 0, committed) { IsTopicNew = hasIds && !isSameTopic };
    }
}
