namespace Bptf.Web.Queries;

/// <summary>A request that cannot be answered, through no fault of the store.</summary>
internal sealed class RequestException(int status, string message) : Exception(message)
{
    public int Status => status;

    /// <summary>The same complaint about the flag that stands for the parameter, if one is at fault.</summary>
    public string? AboutFlag { get; private init; }

    public static RequestException Bad(string parameter, string rule) =>
        new(400, $"The parameter '{parameter}' must be {rule}.") { AboutFlag = $"--{parameter} must be {rule}." };

    public static RequestException NotFound(string message) => new(404, message);
}
