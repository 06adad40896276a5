using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using Bptf.Shared.Time;
using Bptf.Tests.Support;

namespace Bptf.Tests.Ingestor.Pulling;

/// <summary>
/// Writes an invented GDELT as it is asked for: seeded everyday news, and a clash between Chile and Peru in the files
/// that are chosen for it.
/// </summary>
/// <param name="isDaily">Whether it is GDELT 1.0, with a file for each day, or 2.0.</param>
/// <param name="rows">How many rows of everyday news a file has.</param>
internal sealed class Newsroom(bool isDaily, int rows)
{
    private static readonly string[] Countries = ["FRA", "DEU", "ITA", "ESP", "POL", "KEN", "EGY", "JPN", "CHL", "PER"];
    private static readonly string[] Codes = ["010", "020", "036", "040", "042", "051", "057", "111", "120", "130"];
    private static readonly string[] ClashCodes = ["190", "193", "138", "150"];

    private readonly Lock _changing = new();
    private readonly Dictionary<DateTimeOffset, int> _clashes = [];
    private DateTimeOffset _newest;

    public TimeSpan Slot => isDaily ? TimeSpan.FromDays(1) : TimeSpan.FromMinutes(15);

    public DateTimeOffset SlotAt(DateTimeOffset time) => new(time.UtcTicks / Slot.Ticks * Slot.Ticks, TimeSpan.Zero);

    /// <summary>Makes all files appear up to the one that holds a time.</summary>
    public void PublishUpTo(DateTimeOffset time)
    {
        lock (_changing)
        {
            _newest = SlotAt(time);
        }
    }

    public void AddClash(DateTimeOffset time, int reports)
    {
        lock (_changing)
        {
            _clashes[SlotAt(time)] = reports;
        }
    }

    public string NameOf(DateTimeOffset slot) => $"{Stamp(slot)}.export.CSV.zip";

    public string PathOf(DateTimeOffset slot) => $"/{(isDaily ? "events" : "gdeltv2")}/{NameOf(slot)}";

    /// <summary>What a server holds at a path, or null.</summary>
    [SuppressMessage("Security", "CA5351", Justification = "It is what the publishers list.")]
    public byte[]? Serve(string path)
    {
        DateTimeOffset newest;
        lock (_changing)
        {
            newest = _newest;
        }

        if (path == "/gdeltv2/lastupdate.txt")
        {
            var zip = Zip(newest);
            var md5 = Convert.ToHexStringLower(MD5.HashData(zip));
            return Encoding.UTF8.GetBytes($"{zip.Length} {md5} http://publisher.invalid{PathOf(newest)}\n");
        }

        var isExport = DateTimeOffset.TryParseExact(
            Path.GetFileName(path).Split('.')[0], ["yyyyMMddHHmmss", "yyyyMMdd"], CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal, out var slot);
        return isExport && slot <= newest && path == PathOf(slot) ? Zip(slot) : null;
    }

    public byte[] Zip(DateTimeOffset slot)
    {
        int clashReports;
        lock (_changing)
        {
            clashReports = _clashes.GetValueOrDefault(slot);
        }

        var number = (int)(slot.UtcTicks / Slot.Ticks);
        var random = new Random(number);
        var text = new StringBuilder();
        for (var row = 0; row < rows + clashReports; row++)
        {
            var id = (number * 10_000L) + row;
            var sender = random.Next(Countries.Length);
            var receiver = (sender + random.Next(1, Countries.Length)) % Countries.Length;
            var code = Codes[random.Next(Codes.Length)];
            text.Append(row < rows
                ? Row(id, slot, Countries[sender], Countries[receiver], code, "ministers-meet-for-talks-on")
                : Row(id, slot, "CHLMIL/CHL", "PERMIL/PER", ClashCodes[row % 4], "chile-peru-troops-clash-at"));
        }

        return Gdelt.Zip(NameOf(slot)[..^4], text.ToString());
    }

    /// <summary>Letters that stand for a number, so that each article has words of its own.</summary>
    private static string WordFor(long number) =>
        string.Concat(number.ToString(CultureInfo.InvariantCulture).Select(digit => (char)(digit - '0' + 'a')));

    private string Stamp(DateTimeOffset slot) =>
        slot.UtcDateTime.ToString(isDaily ? "yyyyMMdd" : "yyyyMMddHHmmss", CultureInfo.InvariantCulture);

    private string Row(long id, DateTimeOffset slot, string sender, string receiver, string code, string words)
    {
        var date = slot.UtcDay().Iso().Replace("-", "", StringComparison.Ordinal);
        var article = $"https://news{id % 37}.example/{words}-{WordFor(id)}";
        return Gdelt.Row(id, date, sender, receiver, code, isDaily ? 58 : 61, Stamp(slot))
            .Replace($"https://example.org/{id}", article, StringComparison.Ordinal);
    }
}
