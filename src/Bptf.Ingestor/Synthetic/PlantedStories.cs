using Bptf.Shared.Cameo;

namespace Bptf.Ingestor.Synthetic;

/// <summary>Invented stories, between countries that are picked for having no such quarrels.</summary>
internal static class PlantedStories
{
    /// <summary>How long the script is. A longer history plays it again with other actors.</summary>
    public const int CycleDays = 120;

    public static PlantedStory[] EndingOn(DateOnly lastDay)
    {
        PlantedStory Before(
            int days, string name, PlantedKind kind, string actors, int[] actions, double[] levels, string[] headlines)
        {
            var cast = Array.ConvertAll(actors.Split(' '), Actor.Parse);
            return new(name, kind, lastDay.AddDays(-days), cast[0], cast[1..], actions, levels, headlines);
        }

        return
        [
            Before(72, "Trade talks", PlantedKind.Cooperation, "SGP URY IRL", [4, 3, 5, 6], [0.03, 0.07, 0.08, 0.03],
            [
                "<1> and <2> {open|resume|extend|conclude} {talks|negotiations} on {beef|port|digital|shipping} trade",
            ]),
            Before(51, "Flood relief", PlantedKind.Cooperation, "CHE NPL", [7, 2, 3], [0.08, 0.06, 0.04, 0.02, 0.01],
            [
                "<1> {sends|flies|promises|rushes} {tents|doctors|engineers|rice|pumps} to <2> after {monsoon|rains}",
            ]),
            Before(18, "Airspace row", PlantedKind.Crisis, "FIN MNG", [11, 13, 15, 12], [0.012, 0.04, 0.03, 0.015],
            [
                "<1> {closes|shuts|seals} its airspace to <2> after {radar|drone|cargo|overflight} {row|dispute}",
                "<2> {warns|condemns|threatens} <1> over {closed|blocked} airspace and {grounded|diverted} flights",
            ]),
            Before(14, "War memorial", PlantedKind.Miscoded, "JPN NLD", [19, 18, 17], [0.03, 0.015],
            [
                "{veterans|families|pupils|historians} {remember|honour|mark} the {battle|siege|landing} 80 years on",
                "{museum|memorial|exhibition} {tells|recalls|shows} how a {pilot|nurse|sailor} from <2> survived",
            ]),
            Before(9, "Embassy closure", PlantedKind.Crisis, "CRI AUT", [16, 11, 14, 10], [0.02, 0.016, 0.008],
            [
                "<1> {closes|shuts|empties} its embassy in <2> {over|after|amid} {spying|wiretap|espionage} claims",
                "<2> {summons|expels|rebukes} the {ambassador|envoy} of <1> as embassy {row|rift} {grows|deepens}",
            ]),
            Before(6, "Copied column", PlantedKind.Copied, "SWE IDN", [13, 19, 11], [0.08],
            [
                "why <1> and <2> could one day clash over the seabed",
            ]),
            Before(4, "Fishing standoff", PlantedKind.Crisis, "ISL PRT IRL NOR", [15, 19, 13, 17, 11],
                [0.02, 0.04, 0.06, 0.08, 0.1],
            [
                "<1> {seizes|boards|intercepts} {trawlers|boats|vessels} from <2> in {disputed|contested} " +
                    "{fishing|mackerel} waters",
                "<2> {sends|orders|dispatches} {navy|warships|frigates} to {guard|escort|shield} its trawlers off <1>",
                "<all> {condemn|warn|denounce} <1> over {seized|detained|boarded} {trawlers|boats} in fishing standoff",
            ]),
            Before(2, "Holiday crime", PlantedKind.Miscoded, "GBR THA", [17, 18, 19], [0.04, 0.05, 0.02],
            [
                "{tourist|teen|man|woman} from <1> {charged|jailed|held} over {beach|bar|hotel} {robbery|stabbing}",
                "police in <2> {question|name|hunt} {suspect|couple} after {beach|bar|hotel} {robbery|stabbing}",
            ]),
            Before(1, "Trade embargo", PlantedKind.Crisis, "NZL CHL", [16, 12, 11, 10], [0.012, 0.02],
            [
                "<1> {bans|blocks|suspends} {fruit|wine|salmon|timber} imports from <2> in {trade|tariff} dispute",
                "<2> {condemns|rejects|slams} the {fruit|wine|salmon} embargo and {threatens|warns} <1> with tariffs",
            ]),
            Before(0, "Regional summit", PlantedKind.Cooperation, "KEN GHA MAR NGA ZAF", [4, 5, 3], [0.04],
            [
                "<1> {hosts|welcomes|receives} <2> for a {regional|two day} summit on {rail|energy|water|ports|visas}",
                "<all> {join|meet} <1> at {regional|two day} summit on {rail|energy|water|ports|visas}",
            ]),
            Before(0, "Cable coalition", PlantedKind.Cooperation, "VNM SGP THA IDN KOR", [6, 5, 3], [0.03],
            [
                "<1> and <all> {form|launch|found} coalition to {guard|repair|protect} undersea cables",
                "<2> {joins|backs|enters} {new|naval} coalition with <1> to {guard|repair|protect} undersea cables",
            ]),
        ];
    }
}
