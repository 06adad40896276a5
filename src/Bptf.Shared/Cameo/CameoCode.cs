using System.Globalization;

namespace Bptf.Shared.Cameo;

/// <summary>A CAMEO event code of two to four digits, whose first two are its root action, 01 to 20.</summary>
public readonly record struct CameoCode
{
    private static readonly string?[] Texts = new string?[13_000];

    // The digits behind a leading 1, which keeps 040 apart from 0040.
    private readonly ushort _digits;

    private CameoCode(int digits) => _digits = (ushort)digits;

    /// <summary>The root action, 1 to 20.</summary>
    public byte Action => (byte)((_digits >= 10_000 ? _digits / 100 : _digits >= 1000 ? _digits / 10 : _digits) - 100);

    public static CameoCode OfAction(int action) =>
        action is >= 1 and <= Actions.Count ? new(100 + action) : throw new ArgumentOutOfRangeException(nameof(action));

    public static CameoCode Parse(string text) =>
        TryParse(text, out var code) ? code : throw new FormatException($"'{text}' is not a CAMEO code.");

    public static bool TryParse(ReadOnlySpan<char> text, out CameoCode code) => TryCreate(
        text.Length, int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : 0, out code);

    public static bool TryParse(ReadOnlySpan<byte> text, out CameoCode code) => TryCreate(
        text.Length, int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var n) ? n : 0, out code);

    public override string ToString() => Texts[_digits] ??= _digits.ToString(CultureInfo.InvariantCulture)[1..];

    private static bool TryCreate(int length, int number, out CameoCode code)
    {
        var scale = length switch { 2 => 1, 3 => 10, 4 => 100, _ => 0 };
        var valid = scale > 0 && number / scale is >= 1 and <= Actions.Count;
        code = valid ? new((100 * scale) + number) : default;
        return valid;
    }
}
