using Skerry.Cli;

namespace Skerry.Tests.Cli;

public class CommandLineTests
{
    [Theory]
    [InlineData("cluster --clustres 3 x.csv", "no option --clustres here. Did you mean --clusters?")]
    [InlineData("cluster x.csv --clustres=3", "no option --clustres here. Did you mean --clusters?")]
    [InlineData("cluster x.csv -seed 3", "Did you mean --seed?")]
    [InlineData("cluster x.csv \u2014seed 3", "Did you mean --seed?")]
    [InlineData("cluster x.csv --top 3", "Did you mean --top-variables?")]
    [InlineData("cluster x.csv --normalise-samples", "Did you mean --normalize-samples?")]
    [InlineData("inspect --jsno", "Did you mean --json?")]
    [InlineData("report run --effects laplace", "It belongs to: bclust")]
    [InlineData("cluster x.csv --zzzzzz", "no option --zzzzzz here. See 'skerry cluster --help'.")]
    [InlineData("clutser x.csv", "no command 'clutser'. Did you mean cluster?")]
    public void A_mistyped_word_is_named_with_the_nearest_right_one(string line, string message) =>
        Shell.Skerry(line.Split(' ')).Failed(2, message);

    [Fact]
    public void A_value_or_a_file_may_start_with_a_dash()
    {
        Shell.Skerry("inspect", Needs.Example("iris.csv"), "--missing-value", "-x").Succeeded();
        Shell.Skerry("inspect", "--", "--odd.csv").Failed(3, "There is no file '--odd.csv'");
    }

    [Theory]
    [InlineData("--seed", "--seed", "--seed", "--seed")]
    [InlineData("", "''", "\"\"", "\"\"")]
    [InlineData(@"C:\lab\a.csv", @"'C:\lab\a.csv'", @"C:\lab\a.csv", @"C:\lab\a.csv")]
    [InlineData("it's a&b", @"'it'\''s a&b'", "\"it's a&b\"", "\"it's a&b\"")]
    [InlineData("A,B", "A,B", "\"A,B\"", "\"A,B\"")]
    [InlineData("$x's", @"'$x'\''s'", "'$x''s'", "\"$x's\"")]
    [InlineData("a %PATH% b", "'a %PATH% b'", "\"a %PATH% b\"", "\"a \"^%\"PATH\"^%\" b\"")]
    [InlineData("5\" disk", "'5\" disk'", "'5\" disk'", "\"5\"\" disk\"")]
    [InlineData(@"my runs\", @"'my runs\'", @"'my runs\'", "\"my runs\\\\\"")]
    public void Printed_commands_are_quoted_for_each_shell(string text, string posix, string powerShell, string commandPrompt) =>
        Assert.Equal([posix, powerShell, commandPrompt], Enum.GetValues<ShellKind>().Select(shell => Quoting.Argument(text, shell)));

    [Theory]
    [InlineData(false, "PROMPT", ShellKind.Posix)]
    [InlineData(true, "MSYSTEM", ShellKind.Posix)]
    [InlineData(true, "PROMPT", ShellKind.CommandPrompt)]
    [InlineData(true, "PSModulePath", ShellKind.PowerShell)]
    internal void The_shell_is_told_from_the_environment(bool isWindows, string variable, ShellKind expected) =>
        Assert.Equal(expected, Quoting.Detect(isWindows, name => name == variable ? "set" : null));

    [Fact]
    public void The_progress_bar_wipes_itself_without_ansi_codes()
    {
        using var screen = new StringWriter();
        using (var bar = new ProgressBar(screen))
        {
            Thread.Sleep(350);
            bar.Report(new FitProgress("sampling", 0.5));
        }

        var lines = screen.ToString().Split('\r');
        Assert.Matches(@"^sampling +\[#+ +\] +50%$", lines[1]);
        Assert.Equal([new string(' ', lines[1].Length), ""], lines[2..]);
    }
}
