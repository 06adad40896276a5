using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Sending;

/// <summary>
/// The messages that one receiver refused, a file each, kept until it takes them or a person deletes them.
/// </summary>
internal sealed class RefusedMessages(Store store, string receiver)
{
    private readonly string _folder = store.PathOf("delivery", receiver, "refused");

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<string> Paths() => [.. store.Disk.List(_folder, "*.json").Select(file => file.FullName)];

    public void Add(AlertTransition transition, string reason)
    {
        var name = $"{transition.Time.UtcTicks}-{transition.Sequence:D12}-{Uri.EscapeDataString(transition.MessageId)}";
        store.Write(Path.Combine(_folder, name + ".json"), new Refusal { Reason = reason, Transition = transition });
    }

    public void Remove(string path) => store.Disk.Delete(path);

    /// <summary>How many there are and why the newest was refused, or null where there are none.</summary>
    public string? Describe()
    {
        var paths = Paths();
        if (paths.Count == 0)
        {
            return null;
        }

        var summary =
            $"It refused {paths.Count} of the messages, which are kept in {_folder} and offered again every hour.";
        return Read(paths[^1]) is { } newest ? $"{summary} {newest.Reason}" : summary;
    }

    /// <summary>Null for a file that is damaged. It still counts as refused, and so stays in view.</summary>
    public Refusal? Read(string path)
    {
        try
        {
            return store.Read<Refusal>(path);
        }
        catch (DamagedFileException)
        {
            return null;
        }
    }

    internal sealed record Refusal : Document
    {
        public required string Reason { get; init; }

        public required AlertTransition Transition { get; init; }
    }
}
