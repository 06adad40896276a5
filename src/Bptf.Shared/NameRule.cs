using System.Buffers;
using Bptf.Shared.Errors;

namespace Bptf.Shared;

/// <summary>The rule for names of feeds, monitors and receivers, which become file names on any system.</summary>
public static class NameRule
{
    public const string Rule = "use up to 64 lower-case letters, digits, '-' and '_', starting with a letter or digit";

    private static readonly SearchValues<char> Allowed = SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789-_");

    public static bool IsValid(ReadOnlySpan<char> name) =>
        name is [not ('-' or '_'), ..] and { Length: <= 64 } && !name.ContainsAnyExcept(Allowed);

    /// <param name="kind">What is named, such as "feed".</param>
    public static string Require(string name, string kind) =>
        IsValid(name) ? name : throw new UsageException($"'{name}' cannot name a {kind}: {Rule}.");
}
