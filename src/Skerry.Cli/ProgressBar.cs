using System.Diagnostics;

namespace Skerry.Cli;

/// <summary>
/// One line on standard error with the stage and the time left. It appears only on a terminal, and only if the wait is noticeable.
/// </summary>
internal sealed class ProgressBar(TextWriter? screen) : IProgress<FitProgress>, IDisposable
{
    private const int Width = 30;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private (FitProgress At, double Seconds) stageStart;
    private double nextDraw = 0.3;
    private int drawnWidth;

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

            // Spaces wipe the rest of the last line. A Windows console would print an ANSI code for that as it is.
            screen.Write($"\r{line.PadRight(drawnWidth)}");
            nextDraw = now + 0.1;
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
