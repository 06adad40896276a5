using Bptf.Shared;
using Bptf.Shared.Cameo;

namespace Bptf.Kafka.Messages;

/// <summary>
/// The fields of an event on its topic: see schemas/event.v1.schema.json. A number that was missing or unreadable is
/// -1, which no field allows.
/// </summary>
internal sealed class EventMessage
{
    public const int Version = 1;
    public const int LongestUrl = 4096;

    public long MessageVersion { get; set; } = -1;

    public string? Feed { get; set; }

    /// <summary>The export that it was published in, or null where the producer does not say.</summary>
    public string? ExportId { get; set; }

    /// <summary>Its place in that export, from 0.</summary>
    public long Sequence { get; set; } = -1;

    public long? Id { get; set; }

    public long Revision { get; set; } = -1;

    public DateOnly Date { get; set; }

    public Actor Sender { get; set; }

    public Actor Receiver { get; set; }

    public CameoCode Code { get; set; }

    public long Count { get; set; } = 1;

    public bool Adds { get; set; }

    public ActorRole SenderRole { get; set; }

    public ActorRole ReceiverRole { get; set; }

    public long Sources { get; set; }

    public long Story { get; set; }

    public DateTime Published { get; set; }

    public string? Url { get; set; }

    public CameoEvent ToEvent() => new(Id, Date, Sender, Receiver, Code, Count, Math.Max(0, Revision), Url)
    {
        Adds = Adds,
        SenderRole = SenderRole,
        ReceiverRole = ReceiverRole,
        Sources = (int)Math.Clamp(Sources, 0, int.MaxValue),
        Story = Math.Max(0, Story),
        Published = Published,
    };

    /// <summary>Refuses what breaks the schema, and drops the optional fields that cannot be used.</summary>
    /// <exception cref="FormatException">It does not fit the schema. The message says how.</exception>
    public void Validate()
    {
        Require(MessageVersion == Version, "'version' must be 1, the only one that this bptf reads");
        Require(NameRule.IsValid(Feed), "'feed' must name a feed: " + NameRule.Rule);
        Require(Date != default, "'date' must be a day from 1800 to 2199, such as 2025-06-13");
        Require(Sender != default && Receiver != default, "'sender' and 'receiver' must be codes such as FRA");
        Require(Sender != Receiver, "'sender' and 'receiver' must differ");
        Require(Code != default, "'code' must be a CAMEO code as text, such as \"042\"");
        Require(Id is null ? Revision >= 0 : Id >= 0, "it needs an 'id' of digits, or else a 'revision'");

        var leastCount = Id is null ? 0 : 1;
        Require(Count >= leastCount && Count <= CameoEvent.MaxCount, "'count' is out of range");

        if (Sequence < 0 || !NameRule.IsValid(ExportId))
        {
            ExportId = null;
        }

        if (Url?.Length > LongestUrl)
        {
            Url = null;
        }
    }

    private static void Require(bool holds, string problem)
    {
        if (!holds)
        {
            throw new FormatException(problem);
        }
    }
}
