using System.Collections.Concurrent;
using PuppeteerSharp;

namespace Skerry.Tests.Report;

/// <summary>One headless Chromium for a class of tests, started when the first needs it.</summary>
public sealed class Browser : IAsyncDisposable
{
    private IBrowser? chromium;

    /// <summary>Opens a file, and records from the start every request and every complaint.</summary>
    internal async Task<OpenPage> Open(string path)
    {
        chromium ??= await Puppeteer.LaunchAsync(new LaunchOptions
        {
            ExecutablePath = Needs.Program("chromium"),

            // Containers seldom allow Chromium's sandbox. No name resolves, so the browser's own services stay off the network too.
            Args = ["--no-sandbox", "--disable-gpu", "--host-resolver-rules=\"MAP * ~NOTFOUND\""],
            DefaultViewport = new ViewPortOptions { Width = 1100, Height = 900 },
            Timeout = 120_000,
        });
        var open = new OpenPage(await chromium.NewPageAsync(), new Uri(path).AbsoluteUri);
        open.Page.Request += (_, request) => open.Requests.Enqueue(request.Request.Url);
        open.Page.PageError += (_, error) => open.Errors.Enqueue(error.Message);
        open.Page.Console += (_, line) => open.Errors.Enqueue(line.Message.Text);
        await open.Page.GoToAsync(open.Address, timeout: 120_000);
        return open;
    }

    public ValueTask DisposeAsync() => chromium?.DisposeAsync() ?? ValueTask.CompletedTask;
}

internal sealed record OpenPage(IPage Page, string Address) : IAsyncDisposable
{
    public ConcurrentQueue<string> Requests { get; } = [];

    public ConcurrentQueue<string> Errors { get; } = [];

    public Task<string[]> Texts(string selector) =>
        Page.EvaluateFunctionAsync<string[]>("selector => [...document.querySelectorAll(selector)].map(e => e.textContent)", selector);

    /// <summary>The samples that a figure marks as selected, once for each mark.</summary>
    public Task<int[]> Marked(string figure) => Page.EvaluateFunctionAsync<int[]>(
        "id => [...document.querySelectorAll(`#${id} .on`)].map(e => Number(e.dataset.s)).sort((a, b) => a - b)", figure);

    /// <summary>Drags the mouse over the box that holds the matching elements.</summary>
    public async Task DragOver(string selector)
    {
        var box = await Page.EvaluateFunctionAsync<decimal[]>("""
            selector => {
              const marks = [...document.querySelectorAll(selector)];
              marks[0].closest("svg").scrollIntoView({ block: "center" });
              const side = name => marks.map(mark => mark.getBoundingClientRect()[name]);
              return [Math.min(...side("left")) - 4, Math.min(...side("top")) - 4,
                Math.max(...side("right")) + 4, Math.max(...side("bottom")) + 4];
            }
            """, selector);
        await Page.Mouse.MoveAsync(box[0], box[1]);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(box[2], box[3]);
        await Page.Mouse.UpAsync();
    }

    /// <summary>Labels that cover one another, or run off their figure, as the browser lays them out.</summary>
    public Task<string[]> CrowdedLabels() => Page.EvaluateFunctionAsync<string[]>("""
        () => [...document.querySelectorAll("figure > svg")].flatMap(svg => {
          const frame = svg.getBoundingClientRect();
          const labels = [...svg.querySelectorAll("text")].filter(e => e.textContent).map(e => [e.textContent, e.getBoundingClientRect()]);
          const overlap = (a, b) => Math.min(a.right - b.left, b.right - a.left, a.bottom - b.top, b.bottom - a.top);
          const outside = a => Math.max(frame.left - a.left, a.right - frame.right, frame.top - a.top, a.bottom - frame.bottom);
          return labels.flatMap(([text, box], i) => [
            ...outside(box) > 1 ? [`${svg.ariaLabel}: ${text} runs off`] : [],
            ...labels.slice(0, i).filter(other => overlap(box, other[1]) > 2.5)
              .map(other => `${svg.ariaLabel}: ${text} covers ${other[0]}`)]);
        })
        """);

    public ValueTask DisposeAsync() => Page.DisposeAsync();
}
