using System.Collections.Immutable;
using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Sending;

/// <summary>Something that was worked around, and that an operator should know of.</summary>
internal sealed record Notice(DateTimeOffset Time, string Text);

/// <summary>One receiver's place in each monitor's journal. Only the holder of its lock may use it.</summary>
internal sealed class Outbox
{
    private readonly Store _store;
    private readonly TimeProvider _time;
    private readonly string _path;
    private CursorFile _file = new() { Monitors = [] };
    private bool _isChanged;

    /// <param name="start">Where a receiver without a sound cursor starts.</param>
    public Outbox(Store store, string receiver, DateTimeOffset start, TimeProvider time)
    {
        _store = store;
        _time = time;
        _path = store.PathOf("delivery", receiver, "cursor.json");
        if (TryLoad())
        {
            return;
        }

        foreach (var monitor in store.Monitors.Names())
        {
            _file.Monitors[monitor] = LastBefore(start, monitor);
        }

        // Stored before the first attempt, so that the start does not slide while the receiver is down.
        _isChanged = true;
        Save();
    }

    public Notice? Notice => _file.Damage;

    /// <summary>
    /// The transitions that the receiver has yet to pass, oldest first. Those that cannot be read are left out.
    /// </summary>
    public IEnumerable<AlertTransition> Pending(MonitorState state)
    {
        var monitor = state.Monitor.Name;
        if (WasStartedAfresh(state))
        {
            // Its numbers mean other transitions now, so only the time tells what is new.
            Move(monitor, LastBefore(CursorOf(monitor).Time, monitor));
            Save();
        }

        for (var after = CursorOf(monitor).Sequence; after < state.Sequence; after = EndOfPage(after))
        {
            foreach (var transition in ReadPage(state, after))
            {
                yield return transition;
            }
        }
    }

    /// <summary>How many transitions lie between the cursor and a later number.</summary>
    public long CountBefore(string monitor, long sequence) => Math.Max(0, sequence - 1 - CursorOf(monitor).Sequence);

    /// <summary>Moves the cursor to a transition, until the next <see cref="Save"/> in memory only.</summary>
    public void Pass(string monitor, AlertTransition transition) =>
        Move(monitor, Cursor.At(transition) with { Withheld = CursorOf(monitor).Withheld });

    /// <summary>Moves the cursor over transitions that cannot be read, and leaves a notice of them.</summary>
    public void SkipUnreadable(string monitor, long count)
    {
        var cursor = CursorOf(monitor);
        var last = cursor.Sequence + count;
        Move(monitor, cursor with { Sequence = last, MessageId = null });
        Note(
            $"The journal of {monitor} is damaged: transitions {cursor.Sequence + 1} to {last} could not be read. " +
            "Its firing alerts were sent again in their place.");
    }

    /// <summary>The recent alerts of all monitors that people have heard of, or were spared as repeats.</summary>
    public ImmutableList<KnownStory> Stories => _file.Stories ?? [];

    public ReceiverMemory MemoryOf(string monitor) => new(CursorOf(monitor).Withheld ?? [], Stories);

    public void Remember(string monitor, ReceiverMemory memory)
    {
        Move(monitor, CursorOf(monitor) with { Withheld = memory.Withheld.IsEmpty ? null : memory.Withheld });
        _file = _file with { Stories = memory.Stories.IsEmpty ? null : memory.Stories };
    }

    /// <summary>Stores a notice, in the place of any earlier one.</summary>
    public void Note(string text)
    {
        SetNotice(text);
        Save();
    }

    public void Save()
    {
        if (_isChanged)
        {
            _store.Write(_path, _file);
            _isChanged = false;
        }
    }

    private static long EndOfPage(long after) => ((after / AlertJournal.PageSize) + 1) * AlertJournal.PageSize;

    private bool TryLoad()
    {
        try
        {
            var stored = _store.Read<CursorFile>(_path);
            _file = stored ?? _file;
            return stored is not null;
        }
        catch (DamagedFileException)
        {
            SetNotice("Its cursor was damaged and has been rebuilt, so some messages may arrive twice.");
            return false;
        }
    }

    private void SetNotice(string text)
    {
        _file = _file with { Damage = new Notice(_time.GetUtcNow(), text) };
        _isChanged = true;
    }

    private Cursor CursorOf(string monitor) => _file.Monitors.GetValueOrDefault(monitor) ?? Cursor.Start;

    private void Move(string monitor, Cursor cursor)
    {
        _file.Monitors[monitor] = cursor;
        _isChanged = true;
    }

    private Cursor LastBefore(DateTimeOffset time, string monitor)
    {
        var last = _store.Journal.Salvage(monitor).TakeWhile(transition => transition.Time < time).LastOrDefault();
        return last is null ? Cursor.Start : Cursor.At(last);
    }

    private bool WasStartedAfresh(MonitorState state)
    {
        var cursor = CursorOf(state.Monitor.Name);
        if (cursor.Sequence > state.Sequence)
        {
            return true;
        }

        if (cursor.MessageId is null)
        {
            return false;
        }

        var inItsPlace = ReadPage(state, cursor.Sequence - 1).Find(other => other.Sequence == cursor.Sequence);
        return inItsPlace is not null && inItsPlace.MessageId != cursor.MessageId;
    }

    private List<AlertTransition> ReadPage(MonitorState state, long after)
    {
        try
        {
            var upToEndOfPage = state with { Sequence = Math.Min(state.Sequence, EndOfPage(after)) };
            return [.. _store.Journal.Read(upToEndOfPage, after)];
        }
        catch (DamagedFileException)
        {
            return [];
        }
    }

    private sealed record Cursor(long Sequence, string? MessageId, DateTimeOffset Time)
    {
        public static readonly Cursor Start = new(0, null, DateTimeOffset.MinValue);

        public ImmutableHashSet<string>? Withheld { get; init; }

        public static Cursor At(AlertTransition transition) =>
            new(transition.Sequence, transition.MessageId, transition.Time);
    }

    private sealed record CursorFile : Document
    {
        public required Dictionary<string, Cursor> Monitors { get; init; }

        public ImmutableList<KnownStory>? Stories { get; init; }

        /// <summary>The last notice, under the name that the stored format gives it.</summary>
        public Notice? Damage { get; init; }
    }
}
