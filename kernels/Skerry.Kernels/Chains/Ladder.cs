namespace Skerry.Kernels;

/// <summary>
/// The temperatures of one chain, which stand at the start of its state. A swap exchanges two replicas' rungs, which is the same as
/// exchanging their whole states and moves no memory. Even and odd neighbours are tried in turn (Okabe et al. 2001).
/// </summary>
internal static class Ladder
{
    /// <summary>The doubles that each rung has.</summary>
    public const int Fields = 8;

    public const int Beta = 0;

    /// <summary>Which replica is on this rung.</summary>
    public const int Occupant = 1;

    /// <summary>log(log beta - log beta of the next rung).</summary>
    public const int LogGap = 2;

    /// <summary>The sum of the probabilities of swapping with the next rung, since burn-in.</summary>
    public const int Accepted = 3;

    public const int Tried = 4;

    private const double TargetRate = 0.3;

    /// <summary>Where any swap is accepted the gaps would grow for ever; a rung is at most e times as hot as the one before.</summary>
    private const double LargestLogGap = 0;

    public static void Start(int rungs, Span<double> ladder, double gap = 0.1)
    {
        for (var rung = 0; rung < rungs; rung++)
        {
            ladder[(rung * Fields) + Beta] = LaneMath.Exp(-gap * rung);
            ladder[(rung * Fields) + Occupant] = rung;
            ladder[(rung * Fields) + LogGap] = LaneMath.Log(gap);
        }
    }

    /// <summary>Tries this sweep's swaps. While <paramref name="adapt"/> holds, each gap moves towards the target rate.</summary>
    [MethodImpl(Hot)]
    public static void Swap<TMemory>(TMemory ladder, int rungs, int replicaLength, RandomKey random, int sweep, bool adapt)
        where TMemory : struct, IMemory<TMemory>
    {
        var replicas = ladder.From(rungs * Fields);
        var stream = random.Stream(RandomKey.SwapPurpose);
        for (var rung = sweep & 1; rung + 1 < rungs; rung += 2)
        {
            var cold = ladder.From(rung * Fields);
            var hot = cold.From(Fields);
            var coldReplica = cold[Occupant];
            var hotReplica = hot[Occupant];
            var logRatio = (cold[Beta] - hot[Beta])
                * (replicas[((int)hotReplica * replicaLength) + Replica.Energy]
                    - replicas[((int)coldReplica * replicaLength) + Replica.Energy]);
            var probability = double.IsNaN(logRatio) ? 0 : LaneMath.Exp(logRatio < 0 ? logRatio : 0);
            if (stream.Uniform() < probability)
            {
                cold[Occupant] = hotReplica;
                hot[Occupant] = coldReplica;
            }

            if (adapt)
            {
                var logGap = cold[LogGap] + (2 * (probability - TargetRate) / Math.Sqrt(sweep + 100));
                cold[LogGap] = logGap < LargestLogGap ? logGap : LargestLogGap;
            }
            else
            {
                cold[Accepted] += probability;
                cold[Tried] += 1;
            }
        }

        for (var rung = 1; adapt && rung < rungs; rung++)
        {
            var colder = ladder.From((rung - 1) * Fields);
            colder[Fields + Beta] = colder[Beta] * LaneMath.Exp(-LaneMath.Exp(colder[LogGap]));
        }
    }
}
