namespace Bptf.Shared;

/// <summary>A section of the settings. All sections are checked at start-up, and all problems shown together.</summary>
public interface IValidatedOptions
{
    /// <summary>What is wrong, each as the key within this section and the rule that its value breaks.</summary>
    IEnumerable<(string Key, string Problem)> Problems();
}
