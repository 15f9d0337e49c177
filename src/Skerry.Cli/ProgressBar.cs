using System.Diagnostics;

namespace Skerry.Cli;

/// <summary>
/// The stage and the time left, on standard error, once the wait is noticeable.
/// </summary>
/// <param name="screen">Where to draw; null to draw nothing.</param>
/// <param name="asLines">Whether each update is a line of its own, in place of one line that a terminal redraws.</param>
internal sealed class ProgressBar(TextWriter? screen, bool asLines = false) : IProgress<FitProgress>, IDisposable
{
    private const int Width = 30;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private (FitProgress At, double Seconds) stageStart;
    private double nextDraw = 0.3;
    private int drawnWidth;

    public static ProgressBar For(Terminal terminal, OutputArguments output)
    {
        var isShown = output.ProgressLines || (terminal.IsInteractive && !output.Quiet);
        return new ProgressBar(isShown ? terminal.Error : null, output.ProgressLines);
    }

    public void Report(FitProgress value)
    {
        lock (clock)
        {
            var now = clock.Elapsed.TotalSeconds;

            // A resumed run jumps to where it had got to, so the pace is taken from its first real progress.
            if (value.Stage != stageStart.At.Stage || stageStart.At.Fraction == 0)
            {
                stageStart = (value, now);
            }

            if (screen is null || now < nextDraw)
            {
                return;
            }

            var fraction = Math.Clamp(value.Fraction, 0, 1);
            var done = value.Fraction - stageStart.At.Fraction;
            var left = done > 0.002 ? $"  {Duration((now - stageStart.Seconds) / done * (1 - fraction))} left" : "";
            var filled = new string('#', (int)(fraction * Width));
            var line = Text.Invariant($"{value.Stage,-16} [{filled,-Width}] {fraction,4:0%}{left}");
            nextDraw = now + (asLines ? 0.5 : 0.1);
            if (asLines)
            {
                screen.WriteLine($"progress: {line}");
                return;
            }

            // Spaces wipe the rest of the last line. A Windows console would print an ANSI code for that as it is.
            screen.Write($"\r{line.PadRight(drawnWidth)}");
            drawnWidth = line.Length;
        }
    }

    public void Dispose()
    {
        if (drawnWidth > 0)
        {
            screen!.Write($"\r{new string(' ', drawnWidth)}\r");
        }
    }

    private static string Duration(double seconds) => Text.Invariant(seconds switch
    {
        < 90 => $"{Math.Ceiling(seconds)} s",
        < 5400 => $"{seconds / 60:0} min",
        _ => (FormattableString)$"{seconds / 3600:0.0} h",
    });
}
