using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Bptf.Kafka.Messages;

/// <summary>
/// The ids that Bptf gives to each publication of an export. Those of one export begin alike and sort by time, so a
/// reader can tell that a publication which broke off was made good by a later one.
/// </summary>
internal static partial class ExportIds
{
    private const int KeyLength = 8;

    public static string New(string feed, string export, DateTimeOffset started)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{feed}/{export}"));
        var key = Convert.ToHexStringLower(hash)[..KeyLength];
        return $"{key}-{started.ToUnixTimeMilliseconds():x11}{RandomNumberGenerator.GetHexString(8, lowercase: true)}";
    }

    /// <summary>What all publications of the export share, or null for the id of another producer.</summary>
    public static string? KeyOf(string? id) => id is not null && OwnId().IsMatch(id) ? id[..KeyLength] : null;

    [GeneratedRegex("^[0-9a-f]{8}-[0-9a-f]{19}$")]
    private static partial Regex OwnId();
}
