// On a narrow screen the menu of pages is in the side panel, which would stay over the chosen page.

export function closeMenuAfterChoice() {
  addEventListener("click", ({ target }) => {
    if (!(target instanceof Element && target.closest("[data-testid=stSidebarNavLink]"))) return;
    // Streamlit may have closed it by itself.
    setTimeout(() => {
      const open = "[data-testid=stSidebar][data-collapsed=false]";
      const close = document.querySelector(`${open} [data-testid=stSidebarCollapseButton] button`);
      if (close instanceof HTMLElement) close.click();
    });
  });
}
