using Skerry.Kernels;

namespace Skerry.Tests.SixthModel;

/// <summary>
/// A Gibbs sweep for equally likely clusters with unit variances, whose means are normal about zero. The state is the two values of
/// <see cref="Replica"/>, the labels, then the means cluster by cluster.
/// </summary>
internal readonly struct UnitSweep(int samples, int variables, int clusters) : IGroupSweep
{
    public const int Labels = 2;

    private const double PriorPrecision = 0.01;

    public int Means => Labels + samples;

    public int Stages => 2;

    public int SharedLength => 0;

    public int Workers => 1;

    public int DrawLength => Means + (clusters * variables);

    public int SavedLength => DrawLength;

    public int StateLength => DrawLength;

    public int Parts(int stage) => 1;

    public void Run<TDouble, TSingle, TGroup, TMemory>(int stage, int part, TGroup group, in Replica<TMemory> replica)
        where TDouble : struct, ILane<TDouble>
        where TSingle : struct, ISingleLane<TSingle>
        where TGroup : struct, IGroup
        where TMemory : struct, IMemory<TMemory>
    {
        if (stage == 0)
        {
            DrawMeans(replica);
        }
        else
        {
            DrawLabels(replica);
        }
    }

    private void DrawMeans<TMemory>(in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory>
    {
        var random = replica.Random.Stream(purpose: 0);
        replica.State[Replica.LogPosterior] = 0;
        for (var at = 0; at < clusters * variables; at++)
        {
            var precision = PriorPrecision;
            var sum = 0.0;
            for (var i = 0; i < samples; i++)
            {
                if (replica.State[Labels + i] == at / variables)
                {
                    precision += replica.Beta;
                    sum += replica.Beta * replica.Data[(i * variables) + (at % variables)];
                }
            }

            var mean = (sum / precision) + (random.Normal() / Math.Sqrt(precision));
            replica.State[Means + at] = mean;
            replica.State[Replica.LogPosterior] -= 0.5 * PriorPrecision * mean * mean;
        }
    }

    /// <summary>Each label is the best of its log densities plus Gumbel noise, which is a draw from their softmax.</summary>
    private void DrawLabels<TMemory>(in Replica<TMemory> replica)
        where TMemory : struct, IMemory<TMemory>
    {
        var random = replica.Random.Stream(purpose: 1);
        var energy = 0.0;
        for (var i = 0; i < samples; i++)
        {
            var best = double.NegativeInfinity;
            for (var k = 0; k < clusters; k++)
            {
                var score = (replica.Beta * LogDensity(replica, i, k)) - LaneMath.Log(-LaneMath.Log(random.Uniform()));
                if (score > best)
                {
                    best = score;
                    replica.State[Labels + i] = k;
                }
            }

            energy += LogDensity(replica, i, (int)replica.State[Labels + i]);
        }

        replica.State[Replica.Energy] = energy;
        replica.State[Replica.LogPosterior] += energy;
    }

    private double LogDensity<TMemory>(in Replica<TMemory> replica, int sample, int cluster)
        where TMemory : struct, IMemory<TMemory>
    {
        var sum = 0.0;
        for (var j = 0; j < variables; j++)
        {
            var residual = replica.Data[(sample * variables) + j] - replica.State[Means + (cluster * variables) + j];
            sum -= 0.5 * residual * residual;
        }

        return sum;
    }
}
