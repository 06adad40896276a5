namespace Bptf.Shared.Time;

/// <summary>The time from <paramref name="From"/> up to, but not including, <paramref name="To"/>.</summary>
public sealed record Period(DateTimeOffset From, DateTimeOffset To)
{
    public static Period OfDays(DateOnly first, DateOnly last) => new(first.UtcStart(), last.AddDays(1).UtcStart());
}
