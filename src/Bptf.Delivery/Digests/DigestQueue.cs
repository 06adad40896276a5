using Bptf.Shared.Errors;
using Bptf.Storage;
using Bptf.Storage.Monitors;

namespace Bptf.Delivery.Digests;

/// <summary>
/// What one receiver's next digest will tell, kept in the store until the receiver has taken it. However long the
/// receiver or the service is down, one digest makes up for it.
/// </summary>
internal sealed class DigestQueue
{
    private readonly Store _store;
    private readonly DigestSchedule? _schedule;
    private readonly DateTimeOffset _now;
    private readonly string _path;
    private QueueFile _file;

    /// <param name="schedule">Null where digests are off. Whatever is collected is then due at once.</param>
    /// <param name="note">Is told of damage.</param>
    public DigestQueue(Store store, string receiver, DigestSchedule? schedule, DateTimeOffset now, Action<string> note)
    {
        _store = store;
        _schedule = schedule;
        _now = now;
        _path = store.PathOf("delivery", receiver, "digest.json");
        var stored = Read(note);
        _file = stored ?? new QueueFile { Since = now, Transitions = [] };

        // A start far in the future comes from a clock that was wrong, and would put off every digest until then.
        if (schedule is not null && (stored is null || stored.Since > now.AddDays(1)))
        {
            Write(_file with { Since = now });
        }
    }

    public IReadOnlyList<AlertTransition> Transitions => _file.Transitions;

    public DateTimeOffset DueAt => _schedule?.LastAtOrBefore(_now) ?? _now;

    public bool IsDue => _schedule is null ? Transitions.Count > 0 : DueAt > _file.Since;

    /// <summary>Adding a transition twice, as happens after a crash, keeps one.</summary>
    public void Add(AlertTransition transition)
    {
        // A digest shows neither, and they are most of an alert's size.
        var brief = transition with { Alert = transition.Alert with { Component = null, Series = [] } };
        var others = Transitions.Where(other => other.MessageId != transition.MessageId);
        Write(_file with { Transitions = [.. others, brief] });
    }

    public void StartNext(IReadOnlyList<AlertTransition> heldBack)
    {
        if (_schedule is null)
        {
            _store.Disk.Delete(_path);
            _file = _file with { Transitions = [] };
        }
        else
        {
            Write(new QueueFile { Since = _now, Transitions = heldBack });
        }
    }

    private QueueFile? Read(Action<string> note)
    {
        try
        {
            return _store.Read<QueueFile>(_path);
        }
        catch (DamagedFileException)
        {
            _store.SetAside(_path);
            note("Its collected digest was damaged. The next one lists what is firing, but may lack what has ended.");

            // The lost file may have been overdue, so a digest is due now.
            Write(new QueueFile { Since = DateTimeOffset.MinValue, Transitions = [] });
            return _file;
        }
    }

    private void Write(QueueFile file)
    {
        _store.Write(_path, file);
        _file = file;
    }

    private sealed record QueueFile : Document
    {
        /// <summary>When the last digest was sent, or collecting began.</summary>
        public required DateTimeOffset Since { get; init; }

        public required IReadOnlyList<AlertTransition> Transitions { get; init; }
    }
}
