using Bptf.Ingestor.Synthetic;
using Bptf.Shared.Cameo;
using Bptf.Storage;
using Bptf.Tests.Support;

namespace Bptf.Tests.Trainer;

/// <summary>The demo's world as a feed with addresses, roles and times, on the days of <see cref="World"/>.</summary>
internal sealed class News
{
    private readonly SyntheticWorld _world;
    private readonly List<CameoEvent> _planted = [];

    /// <param name="scriptEnd">The day on which the demo's episodes end. By default they lie after any test's days.</param>
    public News(int seed, int scriptEnd = 110) =>
        _world = new(World.Day(scriptEnd), days: scriptEnd + 1, eventsPerDay: 1600, seed: seed);

    public IReadOnlyList<PlantedStory> Episodes => _world.Planted;

    /// <summary>Changes each event, as a feed that gives less would.</summary>
    public Func<CameoEvent, CameoEvent> Publish { get; init; } = one => one;

    /// <summary>Adds so many different articles, spread over some hours of a day.</summary>
    public News With(int day, string pair, int articles, string headline, int[] actions, Range? hours = null)
    {
        var (first, length) = (hours ?? ..).GetOffsetAndLength(24);
        for (var i = 0; i < articles; i++)
        {
            var actors = pair.Split('-').Select(Actor.Parse).ToList();
            var slug = $"{(char)('a' + (i % 26))}{(char)('a' + (i / 26))}x-{headline.Replace(' ', '-')}";
            _planted.Add(new(
                1_000_000 + _planted.Count, World.Day(day), actors[i % 3 == 0 ? 1 : 0], actors[i % 3 == 0 ? 0 : 1],
                CameoCode.OfAction(actions[i % actions.Length]), Url: $"https://site{i}.example.org/{slug}")
            {
                SenderRole = ActorRole.Government,
                ReceiverRole = ActorRole.Other,
                Published = World.Day(day).ToDateTime(TimeOnly.MinValue).AddHours(first + ((double)length * i / articles)),
            });
        }

        return this;
    }

    public Task AddToAsync(Store store, int first, int last) =>
        store.AddAsync(World.Feed, Enumerable.Range(first, last - first + 1).SelectMany(On).Select(Publish));

    private IEnumerable<CameoEvent> On(int day)
    {
        var date = World.Day(day);
        var stories = _world.StoriesOn(date);
        var everyday = stories.SelectMany((story, number) => Enumerable.Range(0, story.Events).Select(copy =>
            new CameoEvent(
                (100 * number) + copy, date, story.Sender, story.Receiver, CameoCode.OfAction(story.Action),
                Url: $"https://site{copy}.example.org/{story.Topic}")
            {
                SenderRole = story.ByState ? ActorRole.Government : ActorRole.Other,
                ReceiverRole = ActorRole.Other,
                Published = date.ToDateTime(TimeOnly.MinValue).AddDays((double)number / stories.Count),
            }));
        return everyday.Concat(_planted.Where(one => one.Date == date));
    }
}
