using Bptf.Shared.Alerts;
using Bptf.Shared.Time;
using Bptf.Storage;
using Bptf.Storage.Mutes;
using Bptf.Storage.Status;

namespace Bptf.Cli.Output;

/// <summary>What <c>bptf mute</c> prints. As JSON, each of its forms answers with the mutes that then hold.</summary>
internal sealed class MuteOutput(Store store, DateTimeOffset now, bool json)
{
    private readonly List<Alert> _firing = ReadFiring(store);

    public async Task ListAsync(MuteList mutes)
    {
        var holding = mutes.HoldingAt(now);
        if (json)
        {
            await WriteJsonAsync(mutes);
        }
        else if (holding.Count == 0)
        {
            Terminal.Line("Nothing is muted.");
        }
        else
        {
            var table = Terminal.Table("Muted", "Countries", "Until", ">Firing", "Reason");
            foreach (var mute in holding.OrderBy(mute => mute.Until))
            {
                var codes = string.Join('-', mute.Actors);
                table.Row(codes, mute.Describe(), mute.Until.Iso(), $"{FiringUnder(mute).Count}", mute.Reason);
            }

            Terminal.Out.Write(table);
        }
    }

    public async Task AddedAsync(Mute mute, MuteList mutes)
    {
        if (json)
        {
            await WriteJsonAsync(mutes);
            return;
        }

        Terminal.Line(
            $"Muted {mute.Describe()} until the end of {mute.Until.Iso()} (UTC). Critical alerts still come through.");
        foreach (var alert in FiringUnder(mute))
        {
            Terminal.Line($"It covers {alert.Id}, which is firing.");
        }
    }

    public async Task LiftedAsync(Mute lifted, MuteList mutes)
    {
        if (json)
        {
            await WriteJsonAsync(mutes);
            return;
        }

        Terminal.Line($"Lifted the mute of {lifted.Describe()}.");
        foreach (var alert in FiringUnder(lifted))
        {
            if (mutes.Find(alert, now) is { } other)
            {
                Terminal.Line($"{alert.Id} stays under the mute of {other.Describe()}.");
            }
        }
    }

    // The alerts only illustrate the mutes, so a damaged monitor does not stop the command.
    private static List<Alert> ReadFiring(Store store)
    {
        var damage = new DamagedFiles(store);
        var states = store.Monitors.Names()
            .Select(name => damage.Try(store.Monitors.StatePath(name), () => store.Monitors.ReadState(name)));
        return [.. states.SelectMany(state => state?.Firing ?? [])];
    }

    private List<Alert> FiringUnder(Mute mute) => _firing.FindAll(mute.Covers);

    private Task WriteJsonAsync(MuteList mutes) => Terminal.WriteJsonAsync(new
    {
        Mutes = mutes.HoldingAt(now).Select(mute => new
        {
            mute.Actors,
            mute.Created,
            mute.Until,
            mute.Reason,
            Firing = FiringUnder(mute).Select(alert => alert.Id),
        }),
    });
}
