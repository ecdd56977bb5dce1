"""What a user does on any page."""

from pypdf import PdfReader


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name).first.click()
    page.wait_for_load_state()


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("main").get_by_role("button", name=name).first.click()


def go_home(page):
    page.goto("/home/")


def text_of(page):
    return page.get_by_role("main").inner_text()


def download_pdf(page, name):
    """The file name and the text of the PDF behind a link."""
    with page.expect_download() as started:
        page.get_by_role("main").get_by_role("link", name=name).first.click()
    pdf = PdfReader(started.value.path())
    text = "\n".join(sheet.extract_text() for sheet in pdf.pages)
    return started.value.suggested_filename, f"{pdf.metadata}\n{text}"
