namespace Skerry.Oracles;

/// <summary>The families of the plain sampler.</summary>
public enum PlainFamily
{
    /// <summary>A mean and a precision for each group.</summary>
    Normal,

    /// <summary>A mean for each group, and one precision.</summary>
    Homoscedastic,

    /// <summary>Cells are levels from 0.</summary>
    Multinomial,

    /// <summary>Cells are counts.</summary>
    Poisson,
}

/// <summary>
/// BClass's Gibbs sampler with all groups alive, in plain scalar loops: the baseline of the benchmarks, and an independent check of the
/// posterior. Logs are taken once for each parameter, sums are gathered in the pass that allocates, and nothing is allocated in a sweep.
/// It has Skerry's default priors and leaves missing cells out.
/// </summary>
public sealed class PlainBClass
{
    private readonly Random random;
    private readonly PlainFamily[] families;
    private readonly double[][] samples;
    private readonly int groups;
    private readonly double[] hypers, countMeans, logWeights, proposal, scores, sizes;

    // By column, then group, then level. A numeric column has three of each: the count, sum and sum of squares;
    // and the mean, the precision or log mean, and the constant of the log density.
    private readonly double[][][] sums, parameters;
    private double information = double.NegativeInfinity;
    private double? spareNormal;

    /// <summary>Starts from a random partition of the rows, in which NaN is missing.</summary>
    public PlainBClass(double[][] rows, PlainFamily[] families, int groups, int seed)
    {
        random = new Random(seed);
        this.families = families;
        this.groups = groups;
        samples = Array.ConvertAll(rows, row => row.ToArray());
        hypers = new double[families.Length];
        countMeans = new double[families.Length];
        Labels = new int[rows.Length];
        logWeights = new double[groups];
        proposal = new double[groups];
        scores = new double[groups];
        sizes = new double[groups];
        sums = new double[families.Length][][];
        parameters = new double[families.Length][][];
        for (var v = 0; v < families.Length; v++)
        {
            var cells = rows.Select(row => row[v]).Where(cell => !double.IsNaN(cell)).ToArray();
            var mean = countMeans[v] = cells.Average();
            var sd = Math.Sqrt(cells.Sum(cell => (cell - mean) * (cell - mean)) / (cells.Length - 1));
            var width = families[v] == PlainFamily.Multinomial ? (int)cells.Max() + 1 : 3;
            sums[v] = [.. Enumerable.Range(0, groups).Select(_ => new double[width])];
            parameters[v] = [.. Enumerable.Range(0, groups).Select(_ => new double[width])];
            hypers[v] = 1;
            for (var i = 0; i < rows.Length && families[v] is PlainFamily.Normal or PlainFamily.Homoscedastic; i++)
            {
                samples[i][v] = (rows[i][v] - mean) / sd;
            }
        }

        for (var i = 0; i < rows.Length; i++)
        {
            Add(i, random.Next(groups));
        }

        DrawParameters();
    }

    /// <summary>Each sample's group.</summary>
    public int[] Labels { get; }

    /// <summary>The allocations, then the weights and the parameters.</summary>
    public void Sweep()
    {
        Array.Clear(sizes);
        foreach (var column in sums)
        {
            Array.ForEach(column, Array.Clear);
        }

        for (var i = 0; i < samples.Length; i++)
        {
            Add(i, Allocate(samples[i]));
        }

        DrawParameters();
    }

    private int Allocate(double[] sample)
    {
        var score = scores;
        logWeights.CopyTo(score, 0);
        for (var v = 0; v < sample.Length; v++)
        {
            var x = sample[v];
            var own = parameters[v];
            if (double.IsNaN(x))
            {
                continue;
            }

            if (families[v] == PlainFamily.Multinomial)
            {
                for (int j = 0, level = (int)x; j < score.Length; j++)
                {
                    score[j] += own[j][level];
                }
            }
            else if (families[v] == PlainFamily.Poisson)
            {
                for (var j = 0; j < score.Length; j++)
                {
                    score[j] += (x * own[j][1]) - own[j][0];
                }
            }
            else
            {
                for (var j = 0; j < score.Length; j++)
                {
                    var group = own[j];
                    score[j] += group[2] - (0.5 * group[1] * (x - group[0]) * (x - group[0]));
                }
            }
        }

        var best = double.NegativeInfinity;
        var total = 0.0;
        var label = 0;
        foreach (var value in score)
        {
            best = double.MaxNative(best, value);
        }

        for (var j = 0; j < score.Length; j++)
        {
            score[j] = total += Math.Exp(score[j] - best);
        }

        for (var target = random.NextDouble() * total; score[label] < target;)
        {
            label++;
        }

        return label;
    }

    private void Add(int i, int label)
    {
        sizes[Labels[i] = label]++;
        for (var v = 0; v < families.Length; v++)
        {
            var x = samples[i][v];
            var sum = sums[v][label];
            if (double.IsNaN(x))
            {
                continue;
            }

            if (families[v] == PlainFamily.Multinomial)
            {
                sum[(int)x]++;
            }
            else
            {
                sum[0] += 1;
                sum[1] += x;
                sum[2] += x * x;
            }
        }
    }

    private void DrawParameters()
    {
        DrawLogDirichlet(sizes, 1, proposal);
        var proposed = 0.0;
        foreach (var log in proposal)
        {
            proposed += Math.Exp(log) * log;
        }

        if (double.IsInfinity(information) || Math.Log(random.NextDouble()) < proposed - information)
        {
            proposal.CopyTo(logWeights, 0);
            information = proposed;
        }

        for (var v = 0; v < families.Length; v++)
        {
            if (families[v] == PlainFamily.Multinomial)
            {
                for (var j = 0; j < groups; j++)
                {
                    DrawLogDirichlet(sums[v][j], 0.5, parameters[v][j]);
                }
            }
            else if (families[v] == PlainFamily.Poisson)
            {
                DrawPoisson(v);
            }
            else
            {
                DrawNormal(v, shared: families[v] == PlainFamily.Homoscedastic);
            }
        }
    }

    private void DrawNormal(int v, bool shared)
    {
        double count = 0, squares = 0, precisions = 0;
        for (var j = 0; j < groups; j++)
        {
            var sum = sums[v][j];
            var own = parameters[v][j];
            precisions += own[1] = shared ? hypers[v] : Gamma(2 + (0.5 * sum[0])) / (hypers[v] + (0.5 * Squares(sum, own[0])));
            var variance = 1 / ((1.0 / 9) + (sum[0] * own[1]));
            own[0] = (own[1] * sum[1] * variance) + (Math.Sqrt(variance) * Normal());
            own[2] = shared ? 0 : 0.5 * Math.Log(own[1]);
            count = count + sum[0];
            squares = squares + Squares(sum, own[0]);
        }

        hypers[v] = shared ? Gamma(0.5 + (0.5 * count)) / (0.005 + (0.5 * squares)) : Gamma(0.2 + (2 * groups)) / (0.4 + precisions);
        for (var j = 0; shared && j < groups; j++)
        {
            parameters[v][j][1] = hypers[v];
        }

        static double Squares(double[] sum, double mean) => sum[2] - (2 * mean * sum[1]) + (sum[0] * mean * mean);
    }

    private void DrawPoisson(int v)
    {
        var total = 0.0;
        for (var j = 0; j < groups; j++)
        {
            var own = parameters[v][j];
            total += own[0] = Gamma(1 + sums[v][j][1]) / (hypers[v] + sums[v][j][0]);
            own[1] = Math.Log(own[0]);
        }

        hypers[v] = Gamma(1 + groups) / (countMeans[v] + total);
    }

    private void DrawLogDirichlet(double[] counts, double prior, double[] logs)
    {
        var total = 0.0;
        for (var k = 0; k < counts.Length; k++)
        {
            total += logs[k] = Gamma(prior + counts[k]);
        }

        for (var k = 0; k < counts.Length; k++)
        {
            logs[k] = Math.Log(logs[k] / total);
        }
    }

    /// <summary>Marsaglia and Tsang's method, with its squeeze.</summary>
    private double Gamma(double shape)
    {
        var d = shape + (shape < 1 ? 2.0 / 3 : -1.0 / 3);
        var c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            var x = Normal();
            var u = random.NextDouble();
            var root = 1 + (c * x);
            var v = root * root * root;
            if (root > 0 && (u < 1 - (0.0331 * x * x * x * x) || Math.Log(u) < (0.5 * x * x) + (d * (1 - v + Math.Log(v)))))
            {
                return shape < 1 ? d * v * Math.Pow(1 - random.NextDouble(), 1 / shape) : d * v;
            }
        }
    }

    /// <summary>The polar method, which gives two at a time.</summary>
    private double Normal()
    {
        if (spareNormal is { } spare)
        {
            spareNormal = null;
            return spare;
        }

        while (true)
        {
            var x = (2 * random.NextDouble()) - 1;
            var y = (2 * random.NextDouble()) - 1;
            if ((x * x) + (y * y) is > 0 and < 1 and var radius)
            {
                var scale = Math.Sqrt(-2 * Math.Log(radius) / radius);
                spareNormal = y * scale;
                return x * scale;
            }
        }
    }
}
