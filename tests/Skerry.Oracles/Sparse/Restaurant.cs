using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Skerry.Oracles;

/// <summary>
/// A Dirichlet process over the variables with its measure and atoms integrated out. A variable brings a weight and a total: the log
/// likelihood of a location x is total x - weight x^2 / 2, and that of a precision is weight log x - total x.
/// </summary>
internal sealed class Restaurant(int variables, bool isLocation)
{
    private readonly List<Table> tables = [];
    private readonly Table?[] seats = new Table?[variables];
    private Table vacant = new();
    private double[] exponents = new double[64], factors = new double[64];

    public double[] Values { get; } = new double[variables];

    public int Members { get; private set; }

    public int Tables => tables.Count;

    public double SquaredAtoms => tables.Sum(table => table.Value * table.Value);

    public bool IsSeated(int j) => seats[j] is not null;

    /// <summary>Reseats each variable given the others, and draws the atoms. From empty, this is the sequential proposal.</summary>
    /// <param name="data">Each variable's weight, total, and prior chance of a seat.</param>
    /// <param name="process">The base measure as a weight and a total, and the concentration.</param>
    /// <param name="random">The generator.</param>
    /// <param name="replay">If given, the seats are those of this restaurant and are not drawn.</param>
    /// <returns>From empty, the log of F Q_0 / Q over the likelihood with no shifts.</returns>
    public double Sweep(Diners data, (double Weight, double Total, double Concentration) process, Random random, Restaurant? replay = null)
    {
        foreach (var table in tables)
        {
            table.Weight = process.Weight;
            table.Total = process.Total;
        }

        vacant.Weight = process.Weight;
        vacant.Total = process.Total;
        Members = 0;
        for (var j = 0; j < variables; j++)
        {
            if (seats[j] is { } table)
            {
                table.Weight = table.Weight + data.Weights[j];
                table.Total = table.Total + data.Totals[j];
                Members++;
            }
        }

        tables.ForEach(table => Refresh(table, data.Weights[0]));
        Refresh(vacant, data.Weights[0]);
        var logWeight = 0.0;
        var twins = new Dictionary<Table, Table>();
        for (var j = 0; j < variables; j++)
        {
            Move(j, seats[j], -1, data);
            var chosen = Choose(j, data, process.Concentration, random, ref logWeight);
            seats[j] = replay is null ? chosen : replay.seats[j] is not { } original ? null
                : twins[original] = twins.GetValueOrDefault(original, vacant);
            if (seats[j] == vacant)
            {
                tables.Add(vacant);
                vacant = new Table { Weight = process.Weight, Total = process.Total };
                Refresh(vacant, data.Weights[0]);
            }

            Move(j, seats[j], 1, data);
        }

        tables.ForEach(table => table.Value = isLocation
            ? Normal.Sample(random, table.Total / table.Weight, 1 / Math.Sqrt(table.Weight))
            : Gamma.Sample(random, table.Weight, table.Total));
        for (var j = 0; j < variables; j++)
        {
            Values[j] = seats[j]?.Value ?? 0;
        }

        return logWeight;
    }

    private Table? Choose(int j, Diners data, double concentration, Random random, ref double logWeight)
    {
        if (exponents.Length <= tables.Count)
        {
            exponents = new double[2 * tables.Count];
            factors = new double[2 * tables.Count];
        }

        var weight = data.Weights[j];
        var total = data.Totals[j];
        var chance = data.Chances[j];
        double peak = chance < 1 ? 0 : double.NegativeInfinity;
        for (var k = 0; k <= tables.Count; k++)
        {
            var table = k < tables.Count ? tables[k] : vacant;
            double a = table.Weight + weight, b = table.Total + total;
            exponents[k] = table.Constant + (isLocation ? 0.5 * b * b / a : -a * Math.Log(b));
            factors[k] = (k < tables.Count ? table.Count : concentration) * (isLocation ? Math.Sqrt(table.Weight / a) : 1);
            peak = exponents[k] > peak ? exponents[k] : peak;
        }

        double none = chance < 1 ? (1 - chance) * Math.Exp(-peak) : 0;
        var sum = none;
        var share = chance / (concentration + Members);
        for (var k = 0; k <= tables.Count; k++)
        {
            factors[k] = sum += share * factors[k] * Math.Exp(exponents[k] - peak);
        }

        logWeight += peak + Math.Log(sum);
        var target = random.NextDouble() * sum;
        var chosen = 0;
        while (chosen < tables.Count && factors[chosen] < target)
        {
            chosen++;
        }

        return target < none ? null : chosen < tables.Count ? tables[chosen] : vacant;
    }

    private void Move(int j, Table? table, int sign, Diners data)
    {
        if (table is null)
        {
            return;
        }

        table.Count = table.Count + sign;
        table.Weight = table.Weight + (sign * data.Weights[j]);
        table.Total = table.Total + (sign * data.Totals[j]);
        Members += sign;
        if (table.Count == 0)
        {
            tables.Remove(table);
        }
        else
        {
            Refresh(table, data.Weights[j]);
        }
    }

    /// <summary>The part of the log predictive that is the same for all variables; those of a precision all have one weight.</summary>
    private void Refresh(Table table, double weight) => table.Constant = isLocation
        ? -0.5 * table.Total * table.Total / table.Weight
        : SpecialFunctions.GammaLn(table.Weight + weight) - SpecialFunctions.GammaLn(table.Weight) + (table.Weight * Math.Log(table.Total));

    private sealed class Table
    {
        public int Count { get; set; }

        public double Weight { get; set; }

        public double Total { get; set; }

        public double Constant { get; set; }

        public double Value { get; set; }
    }
}

/// <summary>What each variable brings to a <see cref="Restaurant"/>.</summary>
internal sealed record Diners(double[] Weights, double[] Totals, double[] Chances);
