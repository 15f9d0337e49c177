namespace Skerry.Report;

/// <summary>Whether a sampler's chains can be trusted: their traces, and the swaps along their ladders.</summary>
internal static class ChainFigures
{
    private const int MostChains = 8;
    private const int MostTraces = 8;
    private const int MostDraws = 400;

    public static Figure Traces(RunView run)
    {
        var files = new DrawFiles(run);
        var all = run.Summary["diagnostics"]["traces"].Items;
        JsonView[] varying = [.. all.Where((trace, at) => at == 0 || !trace["constant"].IsTrue)];
        JsonView[] traces = [.. varying.Take(1).Concat(varying.Skip(1).OrderByDescending(Severity)).Take(MostTraces)];
        var chains = files.Chains[..Math.Min(files.Chains.Length, MostChains)];
        var stride = DrawFiles.Stride(files.PerChain, MostDraws);
        var draws = Array.ConvertAll(chains, chain =>
            files.Quantities(chain, Array.ConvertAll(traces, trace => trace["name"].Text ?? ""), stride));
        var thin = run.Summary["sampling"]["thin"].Number;
        var sweeps = Array.ConvertAll(Order.UpTo(draws[0][0].Length), draw => ((draw * stride) + 1) * thin);
        var svg = new Svg(Svg.Full);
        for (var t = 0; t < traces.Length; t++)
        {
            double[] values = [.. draws.SelectMany(chain => chain[t])];
            var plot = new Plot(svg, svg.Panel(t, traces.Length == 1 ? 1 : 2, 180),
                new Axis("Sweep after burn-in", 0, files.PerChain * thin) { Whole = true },
                Axis.Around("", values) with { Whole = Array.TrueForAll(values, double.IsInteger) }, Heading(traces[t]));
            svg.Add($"<g stroke-opacity=\".75\">");
            for (var chain = 0; chain < chains.Length; chain++)
            {
                plot.Curve(sweeps[..Math.Min(sweeps.Length, draws[chain][t].Length)], draws[chain][t], Palette.Chain(chain), 1);
            }

            svg.Add($"</g>");
        }

        var legend = new Legend(svg, 38, "Chain");
        for (var chain = 0; chain < chains.Length; chain++)
        {
            legend.Line(Palette.Chain(chain), Wording.Whole(chains[chain]));
        }

        var caption = "Chains that have converged overlap and do not drift. R-hat should be at most 1.05, and the effective sample size "
            + "(ESS) at least 100."
            + (varying.Length < all.Length ? " Quantities that never change are in the table only." : "")
            + Wording.Subset(traces.Length, varying.Length, "trace", "those with the highest R-hat")
            + Wording.Subset(chains.Length, files.Chains.Length, "chain", "the first")
            + Wording.Subset(sweeps.Length, files.PerChain, "draw", "evenly spaced in each chain");
        return new Figure("traces", "Traces", caption, svg)
        {
            Table = Html.Table(["Quantity", "R-hat", "Bulk ESS", "Tail ESS"], all.Select(trace =>
                new[] { Name(trace), RHat(trace), Size(trace["ess_bulk"]), Size(trace["ess_tail"]) })),
        };
    }

    public static Figure? SwapRates(RunView run)
    {
        var rates = run.Summary["diagnostics"]["swap_rates"].Numbers;
        var betas = run.Summary["sampling"]["inverse_temperatures"].Numbers;
        if (rates.Length == 0 || betas.Length != rates.Length + 1)
        {
            return null;
        }

        var svg = new Svg(Svg.Half, 260);
        var plot = new Plot(svg, svg.Bounds, Axis.Slots("Rung, swapping with the next hotter one", 1, rates.Length),
            new Axis("Share of swaps accepted", 0, 1.08));
        for (var rung = 0; rung < rates.Length; rung++)
        {
            plot.Bar(rung + 1, rates[rung], Palette.Blue, Wording.Percent(rates[rung]),
                $"Inverse temperatures {Wording.Number(betas[rung])} and {Wording.Number(betas[rung + 1])}");
        }

        return new Figure("swap-rates", "Swap rates along the ladder",
            $"Rung 1 is the posterior itself; the hottest has inverse temperature "
            + $"{Wording.Number(betas[^1])}. A rate near zero cuts the ladder in two, and more temperatures would bridge it.", svg);
    }

    private static double Severity(JsonView trace) => trace["rhat"].Exists ? trace["rhat"].Number : double.MaxValue;

    private static string Name(JsonView trace) => trace["name"].Text == "lp__" ? "lp__ (log posterior)" : trace["name"].Text ?? "";

    private static string RHat(JsonView trace) =>
        trace["constant"].IsTrue ? "constant" : trace["rhat"].Exists ? Wording.Fixed(trace["rhat"].Number, 3) : "not defined";

    private static string Size(JsonView size) => size.Exists ? Wording.Whole(size.Number) : "–";

    private static string Heading(JsonView trace) =>
        trace["constant"].IsTrue ? $"{Name(trace)}: constant" : $"{Name(trace)}: R-hat {RHat(trace)}, ESS {Size(trace["ess_bulk"])}";
}
