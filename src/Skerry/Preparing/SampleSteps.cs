namespace Skerry.Preparing;

/// <summary>The steps of a preparation that look at one sample alone, and so are the same for new samples.</summary>
/// <param name="steps">What to do.</param>
/// <param name="variables">A row's columns.</param>
/// <param name="mixed">Whether only the continuous columns are touched.</param>
internal sealed class SampleSteps(PreparationOptions steps, IReadOnlyList<Variable> variables, bool mixed)
{
    private readonly int[] columns = [.. Enumerable.Range(0, variables.Count).Where(j => Touches(variables[j], mixed))];

    public static bool Touches(Variable variable, bool mixed) =>
        variable.IsNumeric && (!mixed || variable.Type is VariableType.Continuous or VariableType.Homoscedastic);

    /// <summary>
    /// From the floor to the normalisation. A sample that cannot be normalised, having no spread or no counts, becomes missing.
    /// </summary>
    public void First(Span<double> row, string id)
    {
        if (steps.Floor is not null || steps.Ceiling is not null)
        {
            var floor = steps.Floor ?? double.MinValue;
            var ceiling = steps.Ceiling ?? double.MaxValue;
            foreach (var j in columns)
            {
                row[j] = Math.Clamp(row[j], floor, ceiling);
            }
        }

        if (steps.Depth is { } depth)
        {
            Rescale(row, 0, Moments(row, 0).Mean is > 0 and var mean ? mean / depth : double.NaN);
        }

        if (steps.Shift is { } shift)
        {
            Rescale(row, -shift, 1);
        }

        if (steps.Log2)
        {
            foreach (var j in columns)
            {
                row[j] = row[j] <= 0 ? throw NoLog(row[j], j, id) : Math.Log2(row[j]);
            }
        }

        if (steps.NormalizeSamples || steps.CenterSamples)
        {
            var mean = Moments(row, 0).Mean;
            var (count, _, squares) = Moments(row, mean);
            var spread = Math.Sqrt(squares / (count - 1));
            Rescale(row, mean, !(spread > 1e-14 * Math.Abs(mean)) ? double.NaN : steps.NormalizeSamples ? spread : 1);
        }
    }

    /// <summary>The step that follows centring and scaling.</summary>
    /// <returns>By what factor the sample was too long, and 1 if it was not.</returns>
    public double Last(Span<double> row)
    {
        if (steps.CapLength is not { } cap || Length(row) / cap is not (> 1 and var excess))
        {
            return 1;
        }

        Rescale(row, 0, excess);
        return excess;
    }

    /// <summary>The root mean square of the cells that are there.</summary>
    public double Length(ReadOnlySpan<double> row)
    {
        var (count, _, squares) = Moments(row, 0);
        return Math.Sqrt(squares / count);
    }

    private SkerryException NoLog(double value, int column, string id) => SkerryException.Input(
        Text.Invariant($"Sample {id}, variable {variables[column].Name}: {value} has no log. ")
        + "Raise such values with --floor or --shift, or leave out --log2.");

    private (int Count, double Mean, double Squares) Moments(ReadOnlySpan<double> row, double about)
    {
        var count = 0;
        var sum = 0.0;
        var squares = 0.0;
        foreach (var j in columns)
        {
            if (!double.IsNaN(row[j]))
            {
                count = count + 1;
                sum = sum + row[j];
                squares = squares + ((row[j] - about) * (row[j] - about));
            }
        }

        return (count, sum / count, squares);
    }

    private void Rescale(Span<double> row, double center, double scale)
    {
        foreach (var j in columns)
        {
            row[j] = (row[j] - center) / scale;
        }
    }
}
