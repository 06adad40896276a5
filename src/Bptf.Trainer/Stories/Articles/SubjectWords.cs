namespace Bptf.Trainer.Stories.Articles;

/// <summary>What the words of a headline suggest that its article is about. It may be several, or none.</summary>
[Flags]
internal enum Subjects
{
    None = 0,

    /// <summary>Diplomacy, sanctions or force.</summary>
    Dispute = 1,

    /// <summary>
    /// Crime, accidents, sport, the arts, remembrance or weather, which coders often take for conflict.
    /// </summary>
    PrivateLife = 2,
}

/// <summary>The English words that mark each of the <see cref="Subjects"/>.</summary>
internal static class SubjectWords
{
    private const string Dispute =
        "accuse accusation condemn condemnation denounce slam blast criticise criticize criticism rebuke reject " +
        "warn threat threaten demand summon expel expulsion recall sanction tariff embargo ban boycott blockade " +
        "retaliate retaliation retaliatory protest row spat rift feud tension dispute standoff escalate " +
        "escalation provoke provocation violate violation clash strike airstrike struck attack bomb shell missile " +
        "drone rocket troop soldier military army navy naval warship jet fighter war invasion invade offensive " +
        "incursion border ceasefire truce envoy ambassador diplomat diplomatic embassy consulate spy spies " +
        "espionage hack cyber cyberattack seize intercept sovereignty nuclear weapon ultimatum drill artillery " +
        "coastguard sever suspend block deport deportation airspace skirmish shoot shot downed downs detain " +
        "detention ram collide collision";

    private const string PrivateLife =
        "murder murderer homicide rape rapist sex sexual abuse stabbing stabbed drug cocaine cannabis smuggling " +
        "fraud scam theft robbery police cop suspect jail jailed prison inmate sentenced trial guilty charged " +
        "court crash accident tourist holiday vacation festival concert film movie actor actress singer " +
        "album star celebrity football soccer cricket tennis league cup match fan veteran wwii ww memorial " +
        "anniversary history historic museum remember remembering honor honored honour obituary man woman teen " +
        "boy girl mum mom dad wife husband couple family baby missing weather storm earthquake wildfire flood";

    private static readonly Dictionary<string, Subjects>.AlternateLookup<ReadOnlySpan<char>> ByWord = Load();

    public static Subjects Of(ReadOnlySpan<char> headline)
    {
        var subjects = Subjects.None;
        foreach (var word in headline.Split(' '))
        {
            subjects |= ByWord.TryGetValue(headline[word], out var subject) ? subject : Subjects.None;
        }

        return subjects;
    }

    private static Dictionary<string, Subjects>.AlternateLookup<ReadOnlySpan<char>> Load()
    {
        var subjects = new Dictionary<string, Subjects>();
        foreach (var word in Dispute.Split(' ').SelectMany(Forms))
        {
            subjects[word] = Subjects.Dispute;
        }

        foreach (var word in PrivateLife.Split(' '))
        {
            subjects[word] = Subjects.PrivateLife;
            subjects[word + "s"] = Subjects.PrivateLife;
        }

        return subjects.GetAlternateLookup<ReadOnlySpan<char>>();
    }

    // Those that are no words do no harm, as no headline has them.
    private static string[] Forms(string word)
    {
        var stem = word.TrimEnd('e');
        var doubled = word + word[^1];
        return [word, word + "s", stem + "es", stem + "ed", stem + "ing", doubled + "ed", doubled + "ing"];
    }
}
