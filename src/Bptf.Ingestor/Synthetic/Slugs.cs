using System.Text;
using Bptf.Shared.Cameo;

namespace Bptf.Ingestor.Synthetic;

/// <summary>
/// Invents the words of articles' addresses. In a pattern, <c>{a|b}</c> is a choice, <c>&lt;1&gt;</c> and
/// <c>&lt;2&gt;</c> are two actors, and <c>&lt;all&gt;</c> is all the others of a planted story.
/// </summary>
internal static class Slugs
{
    private const string Subject =
        "{rural|coastal|digital|northern|public|urban|regional|green|private|mountain|winter|island} " +
        "{rail|school|farm|water|steel|port|health|housing|airline|forest|pension|grain|tax|mining|bank|road} " +
        "{plan|rules|prices|project|reform|budget|study|contract|targets|permits|jobs|standards}";

    // As in real news, most articles name one of an event's countries in their headline, or neither.
    private static readonly string[] Passing =
    [
        "{minister|court|survey|council|company} {reviews|delays|backs|questions} " + Subject,
        "<1> {unveils|debates|revises|delays} " + Subject,
        "what the " + Subject + " {means|changes|costs} for <2>",
    ];

    private const string Friendly = "<1> and <2> {discuss|review|sign|extend} " + Subject;
    private const string Unfriendly = "<1> {questions|criticises|queries|opposes} <2> over " + Subject;

    public static string Everyday(Actor sender, Actor receiver, int action, Random random)
    {
        var direct = action < Actions.FirstConflict ? Friendly : Unfriendly;
        return Fill(random.Next(5) == 0 ? direct : Passing[random.Next(Passing.Length)], sender, [receiver], random);
    }

    /// <param name="others">The one that the article is about comes first.</param>
    public static string Fill(string pattern, Actor actor, IReadOnlyList<Actor> others, Random random)
    {
        var text = new StringBuilder();
        foreach (var (index, part) in pattern.Split('{', '}').Index())
        {
            var choices = index % 2 == 1 ? part.Split('|') : [part];
            text.Append(choices[random.Next(choices.Length)]);
        }

        text.Replace("<1>", actor.Name).Replace("<2>", others[0].Name);
        text.Replace("<all>", string.Join(" and ", others.Select(other => other.Name)));
        return text.Replace(' ', '-').ToString().ToLowerInvariant();
    }
}
