namespace Bptf.Trainer.Stories.Articles;

/// <summary>What the words of a headline suggest that its article is about. It may be several, or none.</summary>
[Flags]
internal enum Topics
{
    None = 0,

    /// <summary>Diplomacy, sanctions or force.</summary>
    Dispute = 1,

    /// <summary>
    /// Crime, accidents, sport, the arts, remembrance or weather, which coders often take for conflict.
    /// </summary>
    PrivateLife = 2,

    /// <summary>
    /// Help, visits and agreements. Allies that arm against a third are coded as fighting each other.
    /// </summary>
    Cooperation = 4,
}

/// <summary>The English words that mark each of the <see cref="Topics"/>.</summary>
internal static class TopicWords
{
    private const string Dispute =
        "accuse accusation condemn condemnation denounce slam blast criticise criticize criticism rebuke reject " +
        "warn threat threaten demand summon expel expulsion recall sanction tariff embargo ban boycott blockade " +
        "retaliate retaliation retaliatory protest row spat rift feud tension dispute standoff escalate " +
        "escalation provoke provocation violate violation clash strike airstrike struck attack bomb shell missile " +
        "drone rocket troop soldier military army navy naval warship jet fighter war invasion invade offensive " +
        "incursion border ceasefire truce envoy ambassador diplomat diplomatic embassy consulate spy spies " +
        "espionage hack cyber cyberattack seize intercept sovereignty nuclear weapon ultimatum drill artillery " +
        "coastguard sever suspend block deport deportation airspace skirmish";

    private const string PrivateLife =
        "murder murderer homicide rape rapist sex sexual abuse stabbing stabbed drug cocaine cannabis smuggling " +
        "fraud scam theft robbery police cop suspect jail jailed prison inmate sentenced trial guilty charged " +
        "court crash accident collision tourist holiday vacation festival concert film movie actor actress singer " +
        "album star celebrity football soccer cricket tennis league cup match fan veteran wwii ww memorial " +
        "anniversary history historic museum remember remembering honor honored honour obituary man woman teen " +
        "boy girl mum mom dad wife husband couple family baby missing weather storm earthquake wildfire flood";

    private const string Cooperation =
        "help assist support back ally allies alliance partner partnership cooperate cooperation joint pledge donate " +
        "fund finance invest boost strengthen deepen welcome thank praise hail congratulate condolence solidarity " +
        "agree host visit meet summit";

    private static readonly Dictionary<string, Topics>.AlternateLookup<ReadOnlySpan<char>> ByWord = Load();

    public static Topics Of(ReadOnlySpan<char> word) => ByWord.TryGetValue(word, out var topic) ? topic : Topics.None;

    private static Dictionary<string, Topics>.AlternateLookup<ReadOnlySpan<char>> Load()
    {
        var topics = new Dictionary<string, Topics>();
        foreach (var word in Dispute.Split(' ').SelectMany(Forms))
        {
            topics[word] = Topics.Dispute;
        }

        foreach (var word in Cooperation.Split(' ').SelectMany(Forms))
        {
            topics[word] = Topics.Cooperation;
        }

        foreach (var word in PrivateLife.Split(' '))
        {
            topics[word] = Topics.PrivateLife;
            topics[word + "s"] = Topics.PrivateLife;
        }

        return topics.GetAlternateLookup<ReadOnlySpan<char>>();
    }

    // Those that are no words do no harm, as no headline has them.
    private static string[] Forms(string word)
    {
        var stem = word.TrimEnd('e');
        var doubled = word + word[^1];
        return [word, word + "s", stem + "es", stem + "ed", stem + "ing", doubled + "ed", doubled + "ing"];
    }
}
