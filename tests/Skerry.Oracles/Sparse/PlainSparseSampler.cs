using MathNet.Numerics.Distributions;

namespace Skerry.Oracles;

/// <summary>Lian's own sampler (section 3) with its misprints mended, in plain scalar code, for complete data.</summary>
public sealed class PlainSparseSampler
{
    private readonly double[][] cells;
    private readonly LianPriors priors;
    private readonly Random random;
    private readonly int variables;
    private readonly Restaurant means, precisions;
    private readonly List<Cluster> clusters;
    private readonly Cluster[] clusterOf;
    private readonly double[] rho;
    private readonly Diners diners;
    private double alpha = 1, beta = 1, gamma = 1, shiftPrecision = 1;

    public PlainSparseSampler(double[][] cells, LianPriors priors, int[] labels, int seed)
    {
        this.cells = cells;
        this.priors = priors;
        random = new Random(seed);
        variables = cells[0].Length;
        means = new Restaurant(variables, isLocation: true);
        precisions = new Restaurant(variables, isLocation: false);
        clusters =
            [.. labels.CountBy(label => label).OrderBy(size => size.Key).Select(size => new Cluster(variables) { Size = size.Value })];
        clusterOf = Array.ConvertAll(labels, label => clusters[label]);
        rho = new double[variables];
        diners = new Diners(new double[variables], new double[variables], new double[variables]);
        Array.Fill(rho, priors.C / (priors.C + priors.D));
        Array.Fill(precisions.Values, 1);
    }

    public double Tau { get; private set; } = 1;

    public int[] Labels => Array.ConvertAll(clusterOf, clusters.IndexOf);

    public int Shifts => clusters.Sum(cluster => cluster.Shifts.Members);

    public bool IsShifted(int variable) => clusters.Any(cluster => cluster.Shifts.IsSeated(variable));

    /// <summary>Steps 1 to 7.</summary>
    /// <param name="proposals">How many samples, drawn at random, get step 5(a). The paper gives it to all.</param>
    /// <param name="allocates">Whether to run step 5(b); a start can be held until its shifts have formed.</param>
    public void Sweep(int proposals, bool allocates = true)
    {
        DrawBaselines();
        DrawPropensities();
        for (var proposal = 0; proposal < proposals; proposal++)
        {
            BirthOrDeath(random.Next(cells.Length));
        }

        if (allocates)
        {
            Allocate();
        }

        foreach (var cluster in clusters)
        {
            GatherShift(cells.Where((_, i) => clusterOf[i] == cluster));
            cluster.Shifts.Sweep(diners, (shiftPrecision, 0, gamma), random);
        }

        shiftPrecision = Gamma.Sample(random, priors.ShiftVariance.Shape + (clusters.Sum(cluster => cluster.Shifts.Tables) / 2.0),
            priors.ShiftVariance.Rate + (clusters.Sum(cluster => cluster.Shifts.SquaredAtoms) / 2));
        alpha = DrawConcentration(alpha, [(variables, means.Tables)]);
        beta = DrawConcentration(beta, [(variables, precisions.Tables)]);
        gamma = DrawConcentration(gamma, clusters.Select(cluster => (cluster.Shifts.Members, cluster.Shifts.Tables)));
        Tau = DrawConcentration(Tau, [(cells.Length, clusters.Count)]);
    }

    private void DrawBaselines()
    {
        var weights = diners.Weights;
        var totals = diners.Totals;
        var precision = precisions.Values;
        var mean = means.Values;
        Array.Fill(diners.Chances, 1);
        Array.Clear(totals);
        for (var i = 0; i < cells.Length; i++)
        {
            var row = cells[i];
            var shift = clusterOf[i].Shifts.Values;
            for (var j = 0; j < row.Length; j++)
            {
                totals[j] += precision[j] * (row[j] - shift[j]);
            }
        }

        for (var j = 0; j < variables; j++)
        {
            weights[j] = precision[j] * cells.Length;
        }

        means.Sweep(diners, (1 / priors.MeanVariance, 0, alpha), random);
        Array.Fill(weights, cells.Length / 2.0);
        Array.Clear(totals);
        for (var i = 0; i < cells.Length; i++)
        {
            var row = cells[i];
            var shift = clusterOf[i].Shifts.Values;
            for (var j = 0; j < row.Length; j++)
            {
                var residual = row[j] - mean[j] - shift[j];
                totals[j] += 0.5 * residual * residual;
            }
        }

        precisions.Sweep(diners, (priors.Variance.Shape, priors.Variance.Rate, beta), random);
    }

    /// <summary>Steps 3 and 4. Only whether pi_cj is zero matters to the other steps.</summary>
    private void DrawPropensities()
    {
        for (var j = 0; j < variables; j++)
        {
            var active = 0;
            var idle = rho[j] * (1 - priors.Uptake) / (1 - (rho[j] * priors.Uptake));
            foreach (var cluster in clusters)
            {
                active += cluster.Shifts.IsSeated(j) || random.NextDouble() < idle ? 1 : 0;
            }

            rho[j] = Beta.Sample(random, priors.C + active, priors.D + clusters.Count - active);
            diners.Chances[j] = priors.Uptake * rho[j];
        }
    }

    private void BirthOrDeath(int i)
    {
        var present = clusterOf[i];
        var fresh = new Cluster(variables);
        var dies = present.Size == 1;
        GatherShift([cells[i]]);
        var logAlone = Math.Log(Tau / (cells.Length - 1)) - priors.ClusterPenalty
            + fresh.Shifts.Sweep(diners, (shiftPrecision, 0, gamma), random, dies ? present.Shifts : null);
        var host = dies ? clusterOf[(i + 1 + random.Next(cells.Length - 1)) % cells.Length] : present;
        if (Math.Log(random.NextDouble()) < (dies ? -1 : 1) * (logAlone - LogRatio(i, host)))
        {
            present.Size--;
            (clusterOf[i] = dies ? host : fresh).Size++;
            if (dies)
            {
                clusters.Remove(present);
            }
            else
            {
                clusters.Add(fresh);
            }
        }
    }

    private void Allocate()
    {
        var weights = new double[clusters.Count];
        for (var i = 0; i < cells.Length; i++)
        {
            if (clusterOf[i].Size > 1)
            {
                clusterOf[i].Size--;
                for (var k = 0; k < weights.Length; k++)
                {
                    weights[k] = LogRatio(i, clusters[k]);
                }

                var peak = weights.Max();
                for (var k = 0; k < weights.Length; k++)
                {
                    weights[k] = clusters[k].Size * Math.Exp(weights[k] - peak);
                }

                (clusterOf[i] = clusters[Categorical.Sample(random, weights)]).Size++;
            }
        }
    }

    /// <summary>log F(y_i; mu_c) / F(y_i; 0).</summary>
    private double LogRatio(int i, Cluster cluster)
    {
        var row = cells[i];
        var shift = cluster.Shifts.Values;
        var mean = means.Values;
        var precision = precisions.Values;
        var sum = 0.0;
        for (var j = 0; j < row.Length; j++)
        {
            sum += precision[j] * shift[j] * (row[j] - mean[j] - (0.5 * shift[j]));
        }

        return sum;
    }

    private void GatherShift(IEnumerable<double[]> rows)
    {
        var totals = diners.Totals;
        var size = 0;
        Array.Clear(totals);
        foreach (var row in rows)
        {
            size++;
            for (var j = 0; j < row.Length; j++)
            {
                totals[j] += row[j];
            }
        }

        for (var j = 0; j < variables; j++)
        {
            diners.Weights[j] = precisions.Values[j] * size;
            totals[j] = precisions.Values[j] * (totals[j] - (size * means.Values[j]));
        }
    }

    private double DrawConcentration(double present, IEnumerable<(int Members, int Tables)> processes)
    {
        var (shape, rate) = priors.Concentration;
        foreach (var (members, tables) in processes.Where(process => process.Members > 0))
        {
            shape += tables - (random.NextDouble() < members / (members + present) ? 1 : 0);
            rate -= Math.Log(Beta.Sample(random, present + 1, members));
        }

        return Gamma.Sample(random, shape, rate);
    }

    private sealed class Cluster(int variables)
    {
        public Restaurant Shifts { get; } = new(variables, isLocation: true);

        public int Size { get; set; }
    }
}
