using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Bptf.Shared.Cameo;

/// <summary>
/// A sender or receiver: an ISO 3166 alpha-3 country, a CAMEO region, or any other code of a letter and two letters
/// or digits. It is packed in base 36, so that actors sort as their codes do.
/// </summary>
[JsonConverter(typeof(Converter))]
public readonly record struct Actor(ushort Packed)
{
    /// <summary>One more than the largest <see cref="Packed"/>: the length of a table indexed by actor.</summary>
    public const int Capacity = 36 * 36 * 36;

    private const string Digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    private static readonly string?[] Codes = new string?[Capacity];

    public string Code =>
        Codes[Packed] ??= new string([Digits[Packed / 1296], Digits[Packed / 36 % 36], Digits[Packed % 36]]);

    /// <summary>The English name, or the code where the actor is not listed.</summary>
    public string Name => ActorDirectory.Find(this)?.Name ?? Code;

    public bool IsRegion => ActorDirectory.Find(this) is { IsRegion: true };

    public static Actor Parse(string code) =>
        TryParse(code, out var actor) ? actor : throw new FormatException($"'{code}' is not an actor's code.");

    /// <summary>Reads a code in either case, and replaces CAMEO's own country codes with ISO's.</summary>
    public static bool TryParse(ReadOnlySpan<char> code, out Actor actor) =>
        TryPack(code is [var a, var b, var c] ? (a, b, c) : default, out actor);

    /// <inheritdoc cref="TryParse(ReadOnlySpan{char}, out Actor)"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<byte> code, out Actor actor) =>
        TryPack(code is [var a, var b, var c] ? ((char)a, (char)b, (char)c) : default, out actor);

    public override string ToString() => Code;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryPack((char A, char B, char C) code, out Actor actor)
    {
        if (!char.IsAsciiLetter(code.A) || !char.IsAsciiLetterOrDigit(code.B) || !char.IsAsciiLetterOrDigit(code.C))
        {
            actor = default;
            return false;
        }

        var (a, b, c) = (Upper(code.A), Upper(code.B), Upper(code.C)) switch
        {
            ('T', 'M', 'P') => ('T', 'L', 'S'),
            ('R', 'O', 'M') => ('R', 'O', 'U'),
            ('M', 'T', 'N') => ('M', 'N', 'E'),
            ('I', 'M', 'Y') => ('I', 'M', 'N'),
            ('W', 'S', 'B') or ('G', 'Z', 'S') => ('P', 'S', 'E'),
            ('K', 'S', 'V') => ('X', 'K', 'X'),
            var other => other,
        };
        actor = new((ushort)((Value(a) * 1296) + (Value(b) * 36) + Value(c)));
        return true;

        static char Upper(char digit) => digit >= 'a' ? (char)(digit - 32) : digit;
        static int Value(char digit) => digit >= 'A' ? digit - 'A' + 10 : digit - '0';
    }

    private sealed class Converter : JsonConverter<Actor>
    {
        public override Actor Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            TryParse(reader.GetString(), out var actor) ? actor : throw new JsonException("Not an actor's code.");

        public override void Write(Utf8JsonWriter writer, Actor value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value.Code);
    }
}
